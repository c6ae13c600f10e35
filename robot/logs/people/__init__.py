"""Who operated: one grammar for `OPERATORS`, `NAME` and the EDI title page, however they are punctuated."""
