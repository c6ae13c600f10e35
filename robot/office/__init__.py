"""The config, the store, the clock, the contests and their dossiers."""
