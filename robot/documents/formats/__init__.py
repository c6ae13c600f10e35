"""Renderers that turn blocks into text, HTML, CSV, XLSX and PDF."""
