"""Ticks, the round of work, the intake table and the worker."""
