-- A reply to a stranger's email that had no log. It may be an answer to spam, so its refusal pauses nothing.
ALTER TABLE outbox ADD COLUMN to_stranger INTEGER NOT NULL DEFAULT 0;

-- Sending is planned from this index alone, without reading past the emails' bytes.
DROP INDEX outbox_waiting;
CREATE INDEX outbox_waiting ON outbox (state, withheld, next_try, priority, attempts, queued, recipient, to_stranger);
