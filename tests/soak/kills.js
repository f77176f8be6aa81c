// 1,000 kills, each followed by a check that no profile, key, tick, task or mirrored file is lost.
// `scripts/soak` runs this.
import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { json, profiles, signedIn, sql, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { installDatabase, installKeys } from '../support/fixtures.js';
import { killRepeatedly } from '../support/kills.js';
import { tree } from '../support/mirror.js';
import { signedInWithOAuth } from '../support/oauth.js';
import { logIn, signIn } from '../support/sandbox.js';

const listing = async (account) => (await succeeds(account.valence(['due', '--offline', '--all']))).stdout;
const ticksIn = (text) => text.match(/ticked off/g)?.length;

/** A learner with three ticks, a task and a mirror. `isWhole` fails if any of that, or a key, is gone. */
async function withBelongings(t, connect) {
  const { account, sandbox } = await connect(t);
  await sandbox.control({ rate_limit: null });
  const { items } = await json(account.valence(['due', '--json']));
  await succeeds(account.valence(['task', 'add', 'Buy paper', '--due', '2031-01-05']));
  // Only the window ticks, so the row is written as it would write it.
  const ticks = items.filter(({ status }) => status === 'open').map(({ id }) => id);
  const value = JSON.stringify(ticks.slice(0, 3));
  await sql(account, `INSERT INTO own SELECT profile_id, person, 'learner/ticked', '${value}' FROM own`);
  await succeeds(account.valence(['sync', 'mirror']));
  const mirror = join(account.home, 'mirror');
  const exported = () => json(account.valence(['profile', 'export', 'Campus']));
  const [files, institution] = [tree(mirror), await exported()];
  assert.ok(Object.keys(files).length > 20);

  async function isWhole() {
    assert.equal(await whoami(account), 'learner');
    assert.deepEqual(await exported(), institution);
    const text = await listing(account);
    assert.deepEqual([ticksIn(text), text.includes('Buy paper')], [3, true], text);
    assert.deepEqual(tree(mirror), files);
    assert.deepEqual(
      readdirSync(account.data).filter((name) => name.includes('damage')),
      [],
    );
  }
  async function isSound() {
    assert.deepEqual(await sql(account, 'PRAGMA integrity_check'), [['ok']]);
  }
  return { account, sandbox, files, isWhole, isSound };
}

for (const [kind, connect] of Object.entries({ 'ID/Key': signedIn, 'OAuth 2': signedInWithOAuth })) {
  test(`100 kills as a sign-in by ${kind} is checked and stored`, async (t) => {
    const { account, isWhole, isSound } = await withBelongings(t, connect);
    const begin = async () => {
      const login = account.startValence(['login', '--no-browser']);
      login.stdin.end(await logIn(await login.firstLine()));
      return login;
    };
    await killRepeatedly(t, 100, begin, isWhole);
    await isSound();
  });
}

test('200 kills as a token is refreshed', async (t) => {
  const { account, sandbox, isWhole, isSound } = await withBelongings(t, signedInWithOAuth);
  let signIns = 0;
  const begin = async () => {
    await sandbox.control({ expire_tokens: true, reset_counters: true });
    return account.startValence(['api', WHOAMI]);
  };
  await killRepeatedly(t, 200, begin, async (finished) => {
    const { status, stderr } = await account.valence(['api', WHOAMI]);
    if (status !== 0) {
      // Only a kill after the server spent the token may cost a sign-in, and the next command must say so.
      // The sandbox has then seen two tries: that of the killed command, and the one that it refused.
      assert.deepEqual([finished, status, (await sandbox.state()).refreshes], [false, 3, 2], stderr);
      assert.match(stderr, /sign-in has ended.*valence login/);
      signIns += 1;
      await signIn(account);
    }
    await isWhole();
  });
  t.diagnostic(`${signIns} cost a sign-in`);
  await isSound();
});

test('150 kills as a version 1 database is migrated', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const [appKey] = await installKeys(account, 'v1-learner');
  const keys = await account.secrets();
  const begin = () => {
    installDatabase(account, 'v1-learner');
    return account.startValence(['profile', 'list']);
  };
  await killRepeatedly(t, 150, begin, async () => {
    const text = await listing(account);
    assert.deepEqual([ticksIn(text), /submitted +Cruise log/.test(text)], [8, true], text);
    assert.equal((await profiles(account))[0].account.username, 'learner');
    assert.equal((await json(account.valence(['profile', 'export', 'Campus']))).app_key, appKey.secret);
  });
  assert.deepEqual(await account.secrets(), keys);
});

test('150 kills in a refresh', async (t) => {
  const { account, isWhole, isSound } = await withBelongings(t, signedIn);
  const stored = async () => (await json(account.valence(['due', '--json', '--offline']))).items;
  const ids = async () => (await stored()).map(({ id }) => id);
  const before = await ids();
  const check = async () => {
    await isWhole();
    assert.deepEqual(await ids(), before);
  };
  await killRepeatedly(t, 150, () => account.startValence(['refresh']), check);
  await isSound();
});

test('75 kills in a first sync, and 75 in one that replaces a file', async (t) => {
  const { account, sandbox, isWhole, isSound } = await withBelongings(t, signedIn);
  const root = join(account.home, 'second');
  const hashes = async () => (await sandbox.truth()).files.map(({ sha256 }) => sha256).sort();
  const sync = () => account.startValence(['sync', root]);
  const finish = async () => {
    await succeeds(sync().ended);
    assert.deepEqual(Object.values(tree(root)).sort(), await hashes());
    await isWhole();
  };

  const first = () => {
    rmSync(root, { recursive: true, force: true });
    return sync();
  };
  await killRepeatedly(t, 75, first, async () => {
    const whole = await hashes();
    for (const [path, hash] of Object.entries(tree(root))) assert.ok(whole.includes(hash), `${path} is cut`);
    await finish();
  });

  let before;
  const again = async () => {
    before = tree(root);
    await sandbox.control({ edit_file: true });
    return sync();
  };
  await killRepeatedly(t, 75, again, async () => {
    const [now, whole] = [tree(root), await hashes()];
    for (const [path, hash] of Object.entries(before))
      assert.ok(now[path] === hash || whole.includes(now[path]), `${path} is neither old nor new`);
    await finish();
  });
  await isSound();
});

test('150 kills as notices are given', async (t) => {
  const { account, sandbox, isWhole, isSound } = await withBelongings(t, signedIn);
  const once = ['watch', '--once', '--json'];
  await succeeds(account.valence(once));
  let missed = 0;
  const begin = async (round) => {
    await sandbox.control({ post_news: { title: `Notice ${round}.` } });
    return account.startValence(once);
  };
  await killRepeatedly(t, 150, begin, async (finished, round, printed) => {
    const { stdout } = await succeeds(account.valence(once));
    const titles = (printed + stdout).match(/Notice \d+\./g) ?? [];
    // A notice is marked as given just before it is shown, so a kill between the two drops it.
    if (titles.length === 0 && !finished) missed += 1;
    else assert.deepEqual(titles, [`Notice ${round}.`]);
    assert.ok(
      (await succeeds(account.valence(['news', '--offline', '--json']))).stdout.includes(`Notice ${round}.`),
    );
    await isWhole();
  });
  t.diagnostic(`${missed} dropped a notice`);
  await isSound();
});
