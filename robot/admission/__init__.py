"""A letter's files and subject, held against the regulation."""
