"""Describes a contest as data: the rule file's schema, validation, loading and calendar."""
