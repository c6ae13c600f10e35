"""Handle what entrants send: logs, confirmations, protests and other emails."""
