-- Format 2.

-- How the profile connects, as JSON.
ALTER TABLE profiles ADD COLUMN connection TEXT NOT NULL DEFAULT '{"kind":"id_key"}';

-- An HTTP proxy in place of the system's, as a URL.
ALTER TABLE profiles ADD COLUMN proxy TEXT;

-- JSON that a person made, which outlasts signing out: ticks, tasks, settings.
CREATE TABLE own (
  profile_id TEXT NOT NULL,
  -- The account's identifier, or empty for a profile that has none.
  person TEXT NOT NULL,
  key TEXT NOT NULL,
  value TEXT NOT NULL,
  PRIMARY KEY (profile_id, person, key)
) STRICT;

INSERT INTO own
SELECT profile_id, coalesce(account ->> 'identifier', ''), key, value
FROM cache LEFT JOIN accounts USING (profile_id)
WHERE key IN ('learner/ticked', 'learner/last-visit') AND json_valid(value);

-- The overview is worked out again from the snapshot.
DELETE FROM cache WHERE key IN ('learner/ticked', 'learner/last-visit', 'learner/overview/1');
