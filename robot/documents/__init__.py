"""Turns results and findings into documents for people: text, HTML, CSV, XLSX and PDF."""
