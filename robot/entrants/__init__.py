"""What entrants send: logs and matters."""
