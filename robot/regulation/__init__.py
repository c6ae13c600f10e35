"""A contest as data: the schema of a rule file, its loading and its calendar."""
