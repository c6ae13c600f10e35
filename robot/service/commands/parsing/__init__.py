"""Read a judge's email as commands, and guess what an unclear line means. Nothing here uses the store."""
