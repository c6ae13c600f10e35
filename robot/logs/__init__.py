"""Bytes to an immutable log and the findings about it: Cabrillo, ERMAK, EDI and EDI(RU)."""
