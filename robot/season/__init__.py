"""Adds up the results of several contests into the standings of a season."""
