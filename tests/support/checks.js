// What the tests of the command line and of faults ask of a finished program and of its data folder.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { newAccount } from './account.js';
import { output, PYTHON } from './programs.js';
import { addProfile, signIn, startSandbox } from './sandbox.js';

export const WHOAMI = '/d2l/api/lp/{lp}/users/whoami';

/** Waits for a program that must succeed, and returns its result. */
export async function succeeds(running) {
  const result = await running;
  assert.equal(result.status, 0, result.stderr);
  return result;
}

/** Waits for a program that must end with `status`, saying `message` on standard error. */
export async function fails(running, status, message) {
  const result = await running;
  assert.match(result.stderr, message);
  assert.equal(result.status, status, result.stderr);
  return result;
}

/** What a program that must succeed printed, as JSON. */
export const json = async (running) => JSON.parse((await succeeds(running)).stdout);

/** The username that the LMS gives for the stored keys. */
export async function whoami(account, args = [], options = {}) {
  return (await json(account.valence(['api', WHOAMI, ...args], options))).UniqueName;
}

export const profiles = (account) => json(account.valence(['profile', 'list', '--json']));

/** An account with a keychain, and a sandbox of its own whose profile, "Campus", has `learner` signed in. */
export async function signedIn(t, sandboxArgs) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true }),
    startSandbox(t, sandboxArgs),
  ]);
  await addProfile(account, sandbox);
  return { account, sandbox, callback: await signIn(account) };
}

/** A sandbox, an account with no keychain, and `valence` run there with the sandbox's variables. */
export async function standingIn(t) {
  const [account, sandbox] = await Promise.all([newAccount(t), startSandbox(t)]);
  const valence = (args, options = {}) =>
    account.valence(args, { ...options, env: { ...sandbox.env(), ...options.env } });
  return { account, sandbox, valence };
}

/** Runs one SQL statement on the account's database with Python's SQLite, and returns the rows. */
export async function sql(account, statement) {
  const script = `import json, sqlite3, sys
db = sqlite3.connect(sys.argv[1], timeout=30, isolation_level=None)
print(json.dumps(db.execute(sys.argv[2]).fetchall()))
db.close()`;
  return JSON.parse(await output(PYTHON, ['-c', script, join(account.data, 'valence.db'), statement]));
}

/** The files under `folder` that hold any of `texts`. */
export function filesHolding(folder, texts) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => {
      const bytes = readFileSync(path);
      return texts.some((text) => bytes.includes(text) || bytes.includes(text, 0, 'utf16le'));
    });
}
