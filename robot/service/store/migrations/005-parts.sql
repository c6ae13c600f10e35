-- A band may come in several files, and a refused file is kept to confirm its partners.
CREATE TABLE new_parts (
    submission INTEGER NOT NULL REFERENCES submissions,
    band TEXT NOT NULL,  -- empty for a log of all bands
    name TEXT NOT NULL,
    digest TEXT NOT NULL REFERENCES files,
    spare INTEGER NOT NULL DEFAULT 0,  -- not even a judge can take it for more than a check log
    PRIMARY KEY (submission, band, name, digest)
);
INSERT INTO new_parts (submission, band, name, digest) SELECT submission, band, name, digest FROM parts;
DROP TABLE parts;
ALTER TABLE new_parts RENAME TO parts;
