"""Reads user-edited TOML files into typed tables. Each error gives the line and says how to fix it."""
