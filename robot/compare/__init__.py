"""Compares the robot's results with a published table: which stations differ, and what could explain it."""
