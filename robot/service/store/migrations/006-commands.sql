-- What came of a judge's letter. Its answer needs the contest judged, so it waits for the heavy work.
CREATE TABLE unanswered (
    id INTEGER PRIMARY KEY,
    contest TEXT NOT NULL REFERENCES contests,
    attempts INTEGER NOT NULL DEFAULT 0,
    content BLOB NOT NULL
);

-- A judge who was shown an earlier ruling may repeat or overrule it, with the token of that letter.
CREATE TABLE shown_decisions (
    token TEXT NOT NULL REFERENCES tokens,
    decision INTEGER NOT NULL REFERENCES decisions,
    PRIMARY KEY (token, decision)
);
