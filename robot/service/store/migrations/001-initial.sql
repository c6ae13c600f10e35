-- Times are seconds since 1970, UTC. A released migration is never edited: add the next one.

-- The truth. A letter is known by its content, since moving it changes its UID.
CREATE TABLE letters (
    id INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    received REAL NOT NULL,
    folder TEXT NOT NULL,
    spam INTEGER NOT NULL,
    oversized INTEGER NOT NULL,
    state TEXT NOT NULL DEFAULT 'new' CHECK (state IN ('new', 'done', 'aside')),
    attempts INTEGER NOT NULL DEFAULT 0,
    outcome TEXT NOT NULL DEFAULT '',
    raw BLOB NOT NULL
);
CREATE INDEX letters_by_state ON letters (state, received);

CREATE TABLE positions (
    account TEXT NOT NULL,
    folder TEXT NOT NULL,
    validity INTEGER NOT NULL,
    uid INTEGER NOT NULL,
    since REAL NOT NULL,  -- older letters were passed over
    PRIMARY KEY (account, folder)
);

CREATE TABLE contests (
    key TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    title TEXT NOT NULL,
    start REAL NOT NULL,
    preliminary REAL,
    final REAL
);

-- One station's files in one letter. Whether they count follows from the calendar and the decisions.
CREATE TABLE submissions (
    id INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    letter INTEGER REFERENCES letters,  -- null if imported
    call TEXT NOT NULL,
    sender TEXT NOT NULL,
    received REAL NOT NULL,
    category TEXT NOT NULL,
    sound INTEGER NOT NULL,
    forged INTEGER NOT NULL,
    code TEXT NOT NULL DEFAULT '',
    confirmed INTEGER NOT NULL DEFAULT 0,
    told TEXT NOT NULL DEFAULT ''  -- the state of which its sender last heard
);
CREATE INDEX submissions_by_call ON submissions (contest, call);
CREATE INDEX submissions_by_sender ON submissions (sender);
CREATE INDEX submissions_by_code ON submissions (code) WHERE code != '';

CREATE TABLE files (digest TEXT PRIMARY KEY, data BLOB NOT NULL);

CREATE TABLE parts (
    submission INTEGER NOT NULL REFERENCES submissions,
    band TEXT NOT NULL,  -- empty for a log of all bands
    name TEXT NOT NULL,
    digest TEXT NOT NULL REFERENCES files,
    PRIMARY KEY (submission, band)
);

CREATE TABLE decisions (
    number INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    verb TEXT NOT NULL,
    call TEXT NOT NULL,
    target INTEGER NOT NULL,
    value TEXT NOT NULL,
    file TEXT NOT NULL,
    reason TEXT NOT NULL,
    author TEXT NOT NULL,
    time REAL NOT NULL
);
CREATE TRIGGER decisions_stay BEFORE UPDATE ON decisions BEGIN SELECT RAISE(ABORT, 'append-only'); END;
CREATE TRIGGER decisions_last BEFORE DELETE ON decisions BEGIN SELECT RAISE(ABORT, 'append-only'); END;

CREATE TABLE protests (
    id INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    letter INTEGER NOT NULL REFERENCES letters,
    call TEXT NOT NULL,
    sender TEXT NOT NULL,
    received REAL NOT NULL,
    text TEXT NOT NULL
);

CREATE TABLE tokens (
    digest TEXT PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    judge TEXT NOT NULL,
    expires REAL NOT NULL
);
CREATE TABLE spent_commands (token TEXT NOT NULL REFERENCES tokens, command TEXT NOT NULL, PRIMARY KEY (token, command));

-- What each entrant was last told of their result.
CREATE TABLE announced (
    contest TEXT NOT NULL REFERENCES contests,
    call TEXT NOT NULL,
    summary TEXT NOT NULL,
    PRIMARY KEY (contest, call)
);

CREATE TABLE news (
    id INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    time REAL NOT NULL,
    topic TEXT NOT NULL,
    text TEXT NOT NULL,
    quote TEXT NOT NULL,
    submission INTEGER REFERENCES submissions,
    urgent INTEGER NOT NULL,
    once TEXT,  -- news with the same key is recorded only once
    told INTEGER NOT NULL DEFAULT 0,
    UNIQUE (contest, once)
);
CREATE INDEX news_untold ON news (contest, told);

CREATE TABLE outbox (
    id INTEGER PRIMARY KEY,
    message_id TEXT NOT NULL UNIQUE,
    contest TEXT NOT NULL,
    call TEXT NOT NULL,
    kind TEXT NOT NULL,
    recipient TEXT NOT NULL,
    priority INTEGER NOT NULL,
    queued REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting' CHECK (state IN ('waiting', 'sent', 'failed')),
    starts INTEGER NOT NULL DEFAULT 0,  -- rounds of sending that began with it
    attempts INTEGER NOT NULL DEFAULT 0,  -- that failed
    next_try REAL NOT NULL DEFAULT 0,
    sent REAL,
    error TEXT NOT NULL DEFAULT '',
    raw BLOB NOT NULL
);
CREATE INDEX outbox_waiting ON outbox (state, priority, attempts, id);
CREATE INDEX outbox_by_recipient ON outbox (recipient, queued);
CREATE INDEX outbox_by_kind ON outbox (contest, kind, sent);
CREATE INDEX outbox_by_sent ON outbox (sent);

-- Small facts about the robot itself: the last good poll, a pause in sending.
CREATE TABLE facts (key TEXT PRIMARY KEY, value TEXT NOT NULL);
