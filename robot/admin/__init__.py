"""Administration: the tools that an organiser runs beside the daemon."""
