"""Parses the operators' details. One parser serves `OPERATORS`, `NAME` and the EDI title page, in any punctuation."""
