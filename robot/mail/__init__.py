"""Letters in and out: MIME, IMAP, SMTP and providers. Knows no contest."""
