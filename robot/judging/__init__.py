"""Pure functions from logs, rules and decisions to results: admit, pair, give verdicts, score, rank, award."""
