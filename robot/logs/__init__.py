"""Parses Cabrillo, ERMAK, EDI and EDI(RU) files into immutable logs, with findings about their problems."""
