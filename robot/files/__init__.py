"""Files as people send them: encodings, kinds, archives and names. Knows no contest."""
