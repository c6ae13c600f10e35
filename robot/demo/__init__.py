"""The demo: an invented contest that the real robot runs against local mail servers."""
