-- The typed fields of state.py replace the table `facts`. Each value is JSON. The two caches are not carried over.
CREATE TABLE state (owner TEXT NOT NULL, name TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (owner, name));

-- A key of `facts` is one of these prefixes, alone or followed by a space and the owner.
WITH fields (prefix, name, form) AS (VALUES
    ('first start', 'first_start', 'text'),
    ('contests served', 'contest_keys', 'lines'),
    ('last good poll', 'last_good_poll', 'text'),
    ('first failed poll', 'first_failed_poll', 'text'),
    ('poll error', 'poll_error', 'text'),
    ('send error', 'send_error', 'text'),
    ('sending paused until', 'sending_paused_until', 'text'),
    ('sending failed under', 'smtp_settings_at_failure', 'text'),
    ('last refused mailbox', 'last_refused_mailbox', 'text'),
    ('alarm about a letter', 'last_email_alarm', 'text'),
    ('adopted version', 'adopted_version', 'words'),
    ('digest', 'last_digest', 'text'),
    ('waiting', 'last_reminder_check', 'text'),
    ('matters gathered', 'last_ticket_batch', 'text'),
    ('notes told', 'reported_notes', 'json'),
    ('reminded', 'token_emails', 'numbers')
)
INSERT INTO state
SELECT substr(key, length(prefix) + 2), name, CASE form
    WHEN 'text' THEN json_quote(value)
    WHEN 'lines' THEN '[' || replace(json_quote(value), '\n', '","') || ']'
    WHEN 'words' THEN '[' || replace(json_quote(value), ' ', '","') || ']'
    WHEN 'numbers' THEN '[' || replace(value, ' ', ',') || ']'
    ELSE value END
FROM facts JOIN fields ON key = prefix OR key GLOB prefix || ' *'
WHERE value != '';

DROP TABLE facts;
