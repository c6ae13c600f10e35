"""What an organiser runs beside the daemon."""
