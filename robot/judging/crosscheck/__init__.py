"""Pair the QSO lines of different logs and give each line its verdict."""
