-- The recipient without its aliases, by which replies to one sender are counted.
ALTER TABLE outbox ADD COLUMN mailbox TEXT NOT NULL DEFAULT '';
UPDATE outbox SET mailbox = recipient;
CREATE INDEX outbox_by_mailbox ON outbox (mailbox, priority, queued);

-- The part of the day's budget that paid for it.
ALTER TABLE outbox ADD COLUMN fund TEXT NOT NULL DEFAULT 'common';

-- How many letters had gone when it last failed, and how often others got through between two of its failures.
ALTER TABLE outbox ADD COLUMN failed_after INTEGER;
ALTER TABLE outbox ADD COLUMN passed INTEGER NOT NULL DEFAULT 0;

-- These hold all that a round of sending plans by, so that it need not read past the letters' bytes.
DROP INDEX outbox_waiting;
CREATE INDEX outbox_waiting ON outbox (state, withheld, next_try, priority, attempts, queued, recipient);
DROP INDEX outbox_by_sent;
CREATE INDEX outbox_by_sent ON outbox (sent, recipient, priority, fund);
