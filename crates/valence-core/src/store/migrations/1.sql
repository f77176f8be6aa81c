-- Format 1. Times are Unix seconds. No table ever holds a key.

CREATE TABLE profiles (
  id TEXT PRIMARY KEY,
  name TEXT NOT NULL,
  host TEXT NOT NULL,
  app_id TEXT NOT NULL,
  callback TEXT NOT NULL,
  -- 1 for the built-in sandbox.
  sandbox INTEGER NOT NULL,
  -- Changes with each edit, so that other processes read the App Key again.
  revision INTEGER NOT NULL,
  -- The highest is the default profile.
  used INTEGER NOT NULL
) STRICT;

-- Who is signed in, as JSON. The keychain entry holds a copy, which wins if they differ.
CREATE TABLE accounts (profile_id TEXT PRIMARY KEY, account TEXT NOT NULL) STRICT;

CREATE TABLE sign_ins (
  -- Also the x_state that was sent.
  id TEXT PRIMARY KEY,
  profile_id TEXT NOT NULL,
  started INTEGER NOT NULL,
  -- pending, claimed, done or cancelled.
  status TEXT NOT NULL,
  -- Starts with the SHA-256 of the token ID, to tell a replayed callback from a stray one.
  token TEXT
) STRICT;

CREATE TABLE history (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  profile_id TEXT,
  call TEXT NOT NULL,
  summary TEXT NOT NULL,
  record TEXT NOT NULL
) STRICT;

CREATE INDEX history_by_call ON history (call);

-- JSON that signing out removes.
CREATE TABLE cache (
  profile_id TEXT NOT NULL,
  key TEXT NOT NULL,
  value TEXT NOT NULL,
  PRIMARY KEY (profile_id, key)
) STRICT;

-- JSON that outlasts signing out: saved requests, link settings, what is known of each host.
CREATE TABLE saved (
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  PRIMARY KEY (kind, name)
) STRICT;
