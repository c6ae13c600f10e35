-- What the mail server lists and will not give. A poll passes it by, and tries it again.
CREATE TABLE unread (
    folder TEXT NOT NULL,  -- empty for the list of folders itself
    validity INTEGER NOT NULL,
    uid INTEGER NOT NULL,  -- 0 for the whole folder
    received REAL,
    error TEXT NOT NULL,
    noticed REAL NOT NULL,
    attempts INTEGER NOT NULL DEFAULT 1,
    PRIMARY KEY (folder, validity, uid)
);
