-- A letter about an edition of the results waits with no bytes, and is made when it leaves.
ALTER TABLE outbox ADD COLUMN edition INTEGER NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN withheld INTEGER NOT NULL DEFAULT 0;  -- it waits for the judges, not for the budget

ALTER TABLE decisions ADD COLUMN by_mail INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tokens ADD COLUMN edition INTEGER NOT NULL DEFAULT 0;  -- the newest when the token was sent
