"""Handles files as people send them: encodings, file types, archives and names. Knows nothing of contests."""
