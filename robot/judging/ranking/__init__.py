"""Place the entries and teams in standings, and grant the awards."""
