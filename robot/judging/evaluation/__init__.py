"""Evaluate the rule file's values and conditions on an entry and its QSO lines."""
