"""The robot's results held against a published table: who differs, and what could account for it."""
