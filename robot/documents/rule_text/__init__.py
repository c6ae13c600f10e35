"""A rule file described in plain words, for `rules show` and check reports."""
