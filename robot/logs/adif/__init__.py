"""Reads ADIF, the format in which general logging programs export QSOs."""
