"""TOML files that people edit, read into typed tables, with errors that say where and what to do."""
