"""The state that the whole service shares: config, store, clock, contests and each station's submissions."""
