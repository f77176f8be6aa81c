// A learner's version 1 data through migration and damage, with a kill at each point of either.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { json, sql, succeeds } from '../support/checks.js';
import { fixture, installDatabase, installKeys } from '../support/fixtures.js';
import { BIN } from '../support/programs.js';
import { startSmallLms, SUBMISSIONS } from '../support/small-lms.js';

const FIXTURE = fixture('v1-learner');
/** The calls by which a process changes a file. A kill between two of them is the same as one just before the second. */
const CHANGES = ['pwrite64', 'ftruncate', 'fsync', 'unlink', 'rename', 'openat'];

const install = (account) => installDatabase(account, 'v1-learner');

async function assertWhole(account, when) {
  const { stdout } = await succeeds(account.valence(['due', '--offline', '--all']));
  assert.equal(stdout.match(/ticked off/g)?.length, 8, when);
  assert.match(stdout, /submitted +Cruise log/, when);
  // Version 1 stored this event a day late.
  assert.match(stdout, /10 Mar.* all day .*Field day/, when);
}

/** Kills a start before each of its calls that change the data folder. Returns how many kills that made. */
async function killEverywhere(account, prepare) {
  let kills = 0;
  for (const call of CHANGES) {
    for (let count = 1; ; count += 1) {
      prepare();
      const files = ['', '-wal', '-shm', '.recovering', '.recovered', '.damage-found'];
      const only = files.flatMap((suffix) => ['-P', join(account.data, `valence.db${suffix}`)]);
      const kill = ['-o', '/dev/null', ...only, '-e', `inject=${call}:signal=KILL:when=${count}`];
      const { status } = await account.run('strace', [...kill, join(BIN, 'valence'), 'profile', 'list']);
      await assertWhole(account, `killed at ${call} ${count}`);
      if (status === 0) break;
      assert.equal(status, null);
      kills += 1;
    }
  }
  return kills;
}

test('ticks, a remembered hand-in, calendar UIDs and a mirror of version 1 carry on', async (t) => {
  const [account, lms] = await Promise.all([newAccount(t, { keychain: true }), startSmallLms(t)]);
  install(account);
  await sql(account, `UPDATE profiles SET host = '${lms.url}/'`);
  await installKeys(account, 'v1-learner');
  await assertWhole(account);

  lms.replies[SUBMISSIONS] = 403;
  const uids = (calendar) => calendar.match(/^UID:.*/gm).sort();
  const { stdout } = await succeeds(account.valence(['due', '--ics']));
  assert.deepEqual(uids(stdout), uids(readFileSync(join(FIXTURE, 'deadlines.ics'), 'utf8')));
  await assertWhole(account);

  cpSync(join(FIXTURE, 'mirror'), join(account.home, 'mirror'), { recursive: true });
  const { downloaded, unchanged } = await json(account.valence(['sync', 'mirror', '--json']));
  assert.deepEqual([downloaded, unchanged, lms.calls.filter((route) => route.endsWith('/file'))], [0, 2, []]);
});

test('a kill at any point of the migration loses nothing', async (t) => {
  const account = await newAccount(t);
  const kills = await killEverywhere(account, () => install(account));
  t.diagnostic(`${kills} kills`);
  assert.ok(kills > 10);
});

test('a kill at any point of the recovery from damage loses nothing', async (t) => {
  const account = await newAccount(t);
  const kills = await killEverywhere(account, () => {
    install(account);
    writeFileSync(join(account.data, 'valence.db.damage-found'), '');
  });
  t.diagnostic(`${kills} kills`);
  assert.ok(kills > 10);
});

test('ticks outlast damage to the cache, and a saved copy that cannot be read is not called empty', async (t) => {
  const account = await newAccount(t);
  install(account);
  await assertWhole(account);
  const ticks = await sql(account, 'SELECT * FROM own');

  await sql(account, `UPDATE cache SET value = '{"courses": 1}'`);
  const { status, stderr } = await account.valence(['due', '--offline']);
  assert.deepEqual([status, /cannot be read/.test(stderr)], [1, true]);

  await sql(account, 'DROP TABLE cache');
  assert.match((await succeeds(account.valence(['profile', 'list']))).stderr, /set aside/);
  assert.deepEqual([ticks.length, await sql(account, 'SELECT * FROM own')], [2, ticks]);
});
