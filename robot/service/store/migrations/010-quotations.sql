-- An email that may carry a stranger's words never pauses the queue. One to a judge has a copy without those words.
ALTER TABLE outbox ADD COLUMN may_quote_spam INTEGER NOT NULL DEFAULT 0;
ALTER TABLE outbox ADD COLUMN short_copy BLOB NOT NULL DEFAULT x'';
UPDATE outbox SET may_quote_spam = 1 WHERE state != 'sent' AND (to_stranger OR kind IN ('digest', 'matter', 'protest'));

-- Releases up to 1.1.1 refused a forged log, and now it is held for the judges. In a finished contest it stays refused.
UPDATE submissions SET disowned = 1 WHERE forged AND told = 'refused' AND NOT confirmed
AND contest IN (SELECT contest FROM editions WHERE state = 'published' AND stage = 'final');
