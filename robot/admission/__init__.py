"""Check an email's files and subject against the regulation."""
