"""The mail service: everything that needs the mailbox or the database."""
