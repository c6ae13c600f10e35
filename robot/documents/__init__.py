"""Results and findings to what people read: text, HTML, CSV, XLSX and PDF."""
