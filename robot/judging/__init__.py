"""Pure functions that turn logs, rules and decisions into results: cross-check, score, rank and award."""
