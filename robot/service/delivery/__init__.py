"""Fetch incoming email into the store, and queue and send outgoing email."""
