"""Give verdicts for forbidden QSOs and for limits on tours, gaps, band changes and operating time."""
