"""The mailbox into the store, and the outbox onto the wire."""
