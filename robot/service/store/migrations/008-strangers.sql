-- A reply to a stranger's email that had no log. It may be an answer to spam, so its refusal pauses nothing.
ALTER TABLE outbox ADD COLUMN to_stranger INTEGER NOT NULL DEFAULT 0;
