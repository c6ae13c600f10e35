"""Drafts editions of the results, decides when each may be published, and tells the entrants."""
