"""A rehearsal: an invented contest, played through the real robot on loopback mail servers."""
