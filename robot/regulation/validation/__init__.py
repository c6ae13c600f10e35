"""Finds mistakes and likely oversights in a rule file that matches the schema."""
