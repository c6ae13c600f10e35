-- A letter about an edition of the results waits with no bytes, and is made when it leaves.
ALTER TABLE outbox ADD COLUMN edition INTEGER NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN withheld INTEGER NOT NULL DEFAULT 0;  -- it waits for the judges, not for the budget

ALTER TABLE decisions ADD COLUMN by_mail INTEGER NOT NULL DEFAULT 0;
ALTER TABLE tokens ADD COLUMN edition INTEGER NOT NULL DEFAULT 0;  -- the newest when the token was sent
ALTER TABLE outbox ADD COLUMN decision INTEGER NOT NULL DEFAULT 0;  -- the decision that it tells of
CREATE INDEX outbox_withheld ON outbox (contest) WHERE withheld;

ALTER TABLE contests ADD COLUMN met REAL;  -- the first round of work on it
ALTER TABLE contests ADD COLUMN doubt TEXT NOT NULL DEFAULT '';  -- why its data may be behind what entrants were told
ALTER TABLE contests ADD COLUMN doubt_since REAL;
ALTER TABLE contests ADD COLUMN doubt_journal INTEGER NOT NULL DEFAULT 0;  -- the last decision before that
ALTER TABLE contests ADD COLUMN noted TEXT NOT NULL DEFAULT '';  -- the revision whose changes senders have heard of
ALTER TABLE contests ADD COLUMN fault TEXT NOT NULL DEFAULT '';  -- what stopped the last try at publishing
UPDATE contests SET met = start WHERE EXISTS (SELECT 1 FROM facts WHERE key = 'last good poll');

-- One judging of the logs and the journal. One that changes nobody's result keeps the number of the one before.
CREATE TABLE editions (
    id INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    number INTEGER NOT NULL,
    stage TEXT NOT NULL CHECK (stage IN ('preliminary', 'final')),
    state TEXT NOT NULL CHECK (state IN ('draft', 'dropped', 'published', 'withdrawn')),
    revision TEXT NOT NULL DEFAULT '',
    basis TEXT NOT NULL DEFAULT '',
    outcome TEXT NOT NULL DEFAULT '',
    journal INTEGER NOT NULL DEFAULT 0,
    partial INTEGER NOT NULL DEFAULT 0,
    percent INTEGER NOT NULL DEFAULT 0,
    published REAL
);
CREATE INDEX editions_by_contest ON editions (contest, state);

CREATE TABLE edition_entries (
    edition INTEGER NOT NULL REFERENCES editions,
    call TEXT NOT NULL,
    address TEXT NOT NULL,  -- empty if the robot has none
    summary TEXT NOT NULL,
    documents TEXT NOT NULL,
    PRIMARY KEY (edition, address, call)
);

-- The results that each letter carries. What was last sent to an address is what its entrant knows.
CREATE TABLE carried (
    letter INTEGER NOT NULL REFERENCES outbox ON DELETE CASCADE,
    edition INTEGER NOT NULL REFERENCES editions,
    call TEXT NOT NULL,
    summary TEXT NOT NULL,
    documents TEXT NOT NULL,
    grace REAL NOT NULL,  -- seconds for a protest, from when the letter left
    forgotten INTEGER NOT NULL DEFAULT 0,  -- a judge has asked to send it again
    PRIMARY KEY (letter, call)
);

INSERT INTO editions (contest, number, stage, state, journal, published)
SELECT key, 1, 'preliminary', 'published',
    (SELECT coalesce(max(number), 0) FROM decisions WHERE contest = key AND time <= preliminary), preliminary
FROM contests WHERE preliminary IS NOT NULL;
INSERT INTO editions (contest, number, stage, state, journal, published)
SELECT key, 2, 'final', 'published',
    (SELECT coalesce(max(number), 0) FROM decisions WHERE contest = key AND time <= final), final
FROM contests WHERE final IS NOT NULL;

INSERT INTO edition_entries
SELECT (SELECT max(id) FROM editions WHERE contest = announced.contest), call, '', summary, '' FROM announced;

-- Only the newest letter to an address about a call is known to carry the latest result. It keeps its place in the
-- queue, unless an older one still waits too: then both are made anew, as one.
CREATE TEMPORARY TABLE results_letters AS
SELECT id, contest, call, state, kind, queued,
    id = max(id) OVER same AS newest,
    total(state = 'waiting') OVER same AS waiting
FROM outbox WHERE kind IN ('preliminary', 'final', 'correction')
WINDOW same AS (PARTITION BY contest, call, recipient);

INSERT INTO carried (letter, edition, call, summary, documents, grace)
SELECT letter.id,
    (SELECT max(id) FROM editions WHERE contest = letter.contest
        AND (stage = 'preliminary' OR letter.kind = 'final' OR letter.kind = 'correction' AND published <= queued)),
    letter.call, CASE WHEN newest THEN coalesce(summary, '') ELSE '' END, '', 0
FROM results_letters AS letter LEFT JOIN announced USING (contest, call);

UPDATE outbox SET edition = (
    SELECT CASE WHEN newest AND waiting < 2 THEN (SELECT max(number) FROM editions WHERE contest = outbox.contest)
        ELSE -1 END
    FROM results_letters WHERE id = outbox.id
) WHERE id IN (SELECT id FROM results_letters);

DROP TABLE results_letters;
DROP TABLE announced;
UPDATE contests SET preliminary = NULL, final = NULL;  -- SQLite before 3.35 cannot drop a column
DELETE FROM facts WHERE key LIKE 'noted %' OR key LIKE 'drafted %' OR key LIKE 'braked %' OR key LIKE 'published %';

-- Letters that a receipt does not settle. A sender's further letters on the same business join the first.
CREATE TABLE matters (
    id INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    kind TEXT NOT NULL,
    call TEXT NOT NULL,
    sender TEXT NOT NULL,
    mailbox TEXT NOT NULL  -- the sender, less what tells one alias from another
);
CREATE INDEX matters_by_mailbox ON matters (contest, mailbox);

CREATE TABLE matter_letters (
    matter INTEGER NOT NULL REFERENCES matters,
    letter INTEGER NOT NULL REFERENCES letters,
    received REAL NOT NULL,
    subject TEXT NOT NULL DEFAULT '',
    text TEXT NOT NULL,
    thread TEXT NOT NULL DEFAULT '',  -- Message-IDs, for the answer
    listed REAL,  -- when a digest first showed it
    to_forward INTEGER NOT NULL DEFAULT 0,  -- it is owed a letter of its own to the judges
    forwarded REAL,
    PRIMARY KEY (matter, letter)
);
CREATE INDEX matter_letters_by_letter ON matter_letters (letter);
CREATE INDEX matter_letters_unlisted ON matter_letters (matter) WHERE listed IS NULL;

CREATE TABLE matter_files (
    matter INTEGER NOT NULL REFERENCES matters,
    letter INTEGER NOT NULL REFERENCES letters,
    name TEXT NOT NULL,
    digest TEXT NOT NULL REFERENCES files
);
CREATE INDEX matter_files_by_matter ON matter_files (matter);

INSERT INTO matters SELECT id, contest, 'protest', call, sender, sender FROM protests;
INSERT INTO matter_letters (matter, letter, received, text, listed, forwarded)
SELECT id, letter, received, text, received, received FROM protests;
DROP TABLE protests;

ALTER TABLE submissions ADD COLUMN relayed INTEGER NOT NULL DEFAULT 0;  -- by a judge, who does not know whose it is
ALTER TABLE submissions ADD COLUMN disowned INTEGER NOT NULL DEFAULT 0;  -- by the call's first sender
