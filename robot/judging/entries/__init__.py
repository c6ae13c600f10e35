"""Check a station's files and build its entry: category, location, operators and corrections."""
