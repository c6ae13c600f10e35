"""Parses Cabrillo QSO lines. The layout is inferred from the whole log, and each field is read independently."""
