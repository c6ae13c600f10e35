"""Editions of the results, and when each may go."""
