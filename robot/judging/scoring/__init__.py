"""Compute an entry's points, multipliers, penalties and total score."""
