"""Find the warnings and suggested corrections that the judges are shown."""
