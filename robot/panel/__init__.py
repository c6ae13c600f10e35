"""The judges' commands, decisions and digest."""
