// A database that is damaged, or newer than the program.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, profiles, signedIn, sql, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { addProfile, signIn } from '../support/sandbox.js';

const database = (account) => join(account.data, 'valence.db');
const setAside = (account) =>
  readdirSync(account.data)
    .filter((name) => /damaged-[\d-]+$/.test(name))
    .map((name) => join(account.data, name));

/** Overwrites the first page of a table. */
async function spoil(account, table) {
  const [[page, size]] = await sql(
    account,
    `SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size WHERE name = '${table}'`,
  );
  await sql(account, 'PRAGMA wal_checkpoint(TRUNCATE)');
  writeFileSync(
    database(account),
    readFileSync(database(account)).fill('spoilt', (page - 1) * size, page * size),
  );
}

/** The next command says that the database was set aside, which it was, byte for byte. */
async function setsAside(account) {
  const damaged = readFileSync(database(account));
  const { stderr } = await succeeds(account.valence(['profile', 'list']));
  const [kept, ...others] = setAside(account);
  assert.ok(stderr.includes(`set aside as ${kept}`), stderr);
  assert.ok(readFileSync(kept).equals(damaged) && others.length === 0);
  assert.doesNotMatch((await succeeds(account.valence(['profile', 'list']))).stderr, /damaged/);
}

const RUINS = {
  'is not a database': () => Buffer.from('This was a database once. '.repeat(500)),
  'is cut short': (bytes) => bytes.subarray(0, 5000),
  'is zeros': (bytes) => bytes.fill(0),
};
for (const [name, ruin] of Object.entries(RUINS)) {
  test(`a file that ${name} is set aside, and a new start works`, async (t) => {
    const { account, sandbox } = await signedIn(t);
    await whoami(account);
    writeFileSync(database(account), ruin(readFileSync(database(account))));
    await setsAside(account);
    await addProfile(account, sandbox, 'Again');
    await signIn(account);
  });
}

const PARTIAL = {
  'a column too many and a missing table': async (account) => {
    await sql(account, 'ALTER TABLE profiles ADD COLUMN later TEXT');
    await sql(account, 'DROP TABLE history');
  },
  'a lost format number': (account) => sql(account, 'PRAGMA user_version = 0'),
  'a spoilt page of settings': (account) => spoil(account, 'saved'),
  'a spoilt page of accounts': (account) => spoil(account, 'accounts'),
  'a missing table': (account) => sql(account, 'DROP TABLE sign_ins'),
  'an account that does not parse': (account) => sql(account, `UPDATE accounts SET account = '{"name'`),
  'another profile whose host does not parse': (account) =>
    sql(
      account,
      `INSERT INTO profiles (id, name, host, app_id, callback, sandbox, revision, used)
       VALUES ('x', 'Other', 'h' || char(0), 'a', 'c', 0, 0, 0)`,
    ),
};
for (const [name, damage] of Object.entries(PARTIAL)) {
  test(`with ${name}, the file is set aside and the profile carried over`, async (t) => {
    const { account } = await signedIn(t);
    await damage(account);
    await setsAside(account);
    assert.deepEqual(
      (await profiles(account)).map((profile) => profile.name),
      ['Campus'],
    );
    if (name.includes('account')) await signIn(account);
    assert.equal(await whoami(account), 'learner');
  });
}

test('damage to the history fails no call, and is set aside at the next start', async (t) => {
  const { account } = await signedIn(t);
  await spoil(account, 'history');
  assert.equal(await whoami(account), 'learner');
  await setsAside(account);
  assert.equal(await whoami(account), 'learner');
});

test('a remembered value that makes no sense is found out again', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sandbox.control({ clock_offset: 3600 });
  await whoami(account);
  for (const value of ['{', '9223372036854775807']) {
    await sql(account, `UPDATE saved SET value = '${value}'`);
    assert.equal(await whoami(account), 'learner');
  }
});

test('a database from a newer version is refused, and left untouched', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sql(account, 'ALTER TABLE profiles RENAME TO institutions');
  await sql(account, 'PRAGMA user_version = 1000');
  writeFileSync(`${database(account)}.damage-found`, '');
  const [bytes, secrets] = [readFileSync(database(account)), (await account.secrets()).sort()];
  const message = /newer version.*left untouched.*Update the app/;
  for (const args of [
    ['profile', 'list'],
    ['api', WHOAMI],
    ['login', '--no-browser'],
    ['logout'],
    ['doctor'],
  ]) {
    await fails(account.valence(args), 1, message);
  }
  await fails(account.valence(['api', WHOAMI], { env: sandbox.env() }), 1, message);
  assert.ok(readFileSync(database(account)).equals(bytes));
  assert.deepEqual([setAside(account), (await account.secrets()).sort()], [[], secrets]);
});
