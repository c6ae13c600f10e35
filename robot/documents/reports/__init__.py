"""Documents about one log or entry: receipts, check reports, decisions and disputed QSOs."""
