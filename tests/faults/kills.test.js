// SIGKILL at random points of signing in, refreshing and saving.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { json, profiles, signedIn, sql, succeeds, WHOAMI } from '../support/checks.js';
import { killRepeatedly } from '../support/kills.js';
import { logIn } from '../support/sandbox.js';

test('100 kills lose no profile or key', async (t) => {
  const { account, sandbox } = await signedIn(t);
  let person = 'learner';
  /** The next start opens cleanly, and agrees with the LMS on who is signed in: one of `allowed`. */
  const restarts = async (allowed = [person]) => {
    const { stdout, stderr } = await succeeds(account.valence(['api', WHOAMI, '--profile', 'Campus']));
    assert.equal(stderr, '');
    person = JSON.parse(stdout).UniqueName;
    assert.ok(allowed.includes(person), `${person} is not among ${allowed}`);
    const listed = await profiles(account);
    assert.equal(listed.find(({ name }) => name === 'Campus').account.username, person);
    return listed.map(({ name }) => name);
  };

  await t.test('10 as a sign-in starts', (t) => {
    const begin = () => {
      const login = account.startValence(['login', '--no-browser']);
      // A run counts as whole once it has read this and refused it.
      login.stdin.end('no callback\n');
      const whole = (end) => ({ ...end, status: /has no x_a/.test(end.stderr) ? 0 : end.status });
      return { stop: login.stop, ended: login.ended.then(whole) };
    };
    return killRepeatedly(t, 10, begin, () => restarts());
  });

  await t.test('35 as a callback is checked and stored', (t) => {
    let next;
    const begin = async () => {
      next = person === 'learner' ? 'learner2' : 'learner';
      const login = account.startValence(['login', '--no-browser']);
      login.stdin.end(await logIn(await login.firstLine(), next));
      return login;
    };
    return killRepeatedly(t, 35, begin, (finished) => restarts(finished ? [next] : [person, next]));
  });

  await t.test('25 in a refresh', async (t) => {
    const due = () => json(account.valence(['due', '--json']));
    const before = await due();
    await killRepeatedly(
      t,
      25,
      () => account.startValence(['due', '--json']),
      () => restarts(),
    );
    assert.deepEqual((await due()).items, before.items);
  });

  await t.test('20 as a profile is saved', (t) => {
    const kept = ['Campus'];
    const begin = (round) => {
      const args = ['profile', 'add', `P${round}`, '--host', sandbox.url, '--app-id', 'Other'];
      return account.startValence(args, { env: { VALENCE_APP_KEY: `KeyNumber${round}` } });
    };
    return killRepeatedly(t, 20, begin, async (finished, round) => {
      const names = await restarts();
      if (finished || names.includes(`P${round}`)) {
        kept.push(`P${round}`);
        const { app_key } = await json(account.valence(['profile', 'export', `P${round}`]));
        assert.equal(app_key, `KeyNumber${round}`);
      }
      assert.deepEqual(names.sort(), kept.sort());
    });
  });

  await t.test('10 as a data folder is first made', (t) => {
    const env = (round) => ({ ...sandbox.env(), VALENCE_HOME: join(account.home, `new${round}`) });
    const begin = (round) => account.startValence(['api', WHOAMI], { env: env(round) });
    return killRepeatedly(t, 10, begin, async (_, round) => {
      assert.equal((await succeeds(account.valence(['api', WHOAMI], { env: env(round) }))).stderr, '');
    });
  });

  assert.deepEqual(await sql(account, 'PRAGMA integrity_check'), [['ok']]);
  assert.deepEqual(
    readdirSync(account.data).filter((name) => name.includes('damage')),
    [],
  );
});
