"""Cabrillo's QSO lines. A log's layout is settled from all of them, and each field is read by itself."""
