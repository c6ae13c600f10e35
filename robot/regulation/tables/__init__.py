"""The typed tables that make up a rule file."""
