// Several commands at once on one data folder.
import assert from 'node:assert/strict';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { json, profiles, signedIn, sql, standingIn, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { signIn } from '../support/sandbox.js';

const times = (count, run) => Array.from({ length: count }, (_, index) => run(index));
const add = (account, name, key) =>
  account.valence(['profile', 'add', name, '--host', 'learn.example.edu', '--app-id', 'App'], {
    env: { VALENCE_APP_KEY: key },
  });

test('20 commands make one new data folder between them, and every call is in its history', async (t) => {
  const { account, valence } = await standingIn(t);
  const results = await Promise.all(times(20, () => succeeds(valence(['api', WHOAMI]))));
  assert.deepEqual(
    results.map(({ stderr }) => stderr),
    Array(20).fill(''),
  );
  const recorded = `SELECT count(*) FROM history WHERE summary LIKE '%whoami%'`;
  assert.deepEqual(await sql(account, recorded), [[20]]);
});

test('calls, refreshes, new profiles and a sign-in all succeed side by side', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sandbox.control({ clock_offset: 3600 });
  const campus = ['--profile', 'Campus'];
  const [people] = await Promise.all([
    Promise.all(times(8, () => whoami(account, campus))),
    ...times(3, () => json(account.valence(['due', '--json', ...campus]))),
    ...times(6, (index) => succeeds(add(account, `P${index}`, `Key${index}`))),
    signIn({ startValence: (args) => account.startValence([...args, ...campus]) }),
  ]);
  assert.deepEqual(people, Array(8).fill('learner'));
  const exported = await Promise.all(
    times(6, (index) => json(account.valence(['profile', 'export', `P${index}`]))),
  );
  assert.deepEqual(
    exported.map((file) => file.app_key),
    times(6, (index) => `Key${index}`),
  );
  assert.equal((await account.secrets()).length, 8);
  assert.deepEqual(await sql(account, 'PRAGMA integrity_check'), [['ok']]);
});

test('of several that add one name, one wins, and only its key is kept', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const results = await Promise.all(
    times(8, (index) => add(account, index % 2 ? 'École' : 'éCOLE', `Key${index}`)),
  );
  const winner = results.findIndex(({ status }) => status === 0);
  assert.equal(results.filter(({ stderr }) => /already a profile/.test(stderr)).length, 7);
  assert.equal((await profiles(account)).length, 1);
  assert.deepEqual(await account.secrets(), [`Key${winner}`]);
});
