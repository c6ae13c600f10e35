-- A ticket of the kind 'prize' is raised by the robot, and has no emails.
ALTER TABLE matters ADD COLUMN raised REAL;
ALTER TABLE matters ADD COLUMN question_key TEXT NOT NULL DEFAULT '';
ALTER TABLE matters ADD COLUMN question TEXT NOT NULL DEFAULT '';  -- as JSON; empty while the results do not raise it
