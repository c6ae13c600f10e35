"""Parse, compose, fetch and send email: MIME, IMAP, SMTP and provider settings. Knows nothing about contests."""
