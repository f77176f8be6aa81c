// The Windows command line under Wine, with its Credential Manager and registry. `scripts/test-platforms` runs this,
// with VALENCE_TEST_BIN naming the folder of valence.exe.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, filesHolding, json, succeeds, whoami } from '../support/checks.js';
import { BIN, folder, run, startFor } from '../support/programs.js';
import { addProfile, controls, signIn } from '../support/sandbox.js';

const { WINEPREFIX, WINEDEBUG, WINEDLLOVERRIDES, LC_ALL } = process.env;
assert.ok(WINEPREFIX, 'source tests/platforms/wine.sh first');
const WINE = { WINEPREFIX, WINEDEBUG, WINEDLLOVERRIDES, LC_ALL };
const PROGRAM = join(BIN, 'valence.exe');
const windowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`;
const registry = (...args) => run('wine', ['reg', ...args], { env: WINE });
/** Wine keeps Credential Manager's entries in the registry. */
const credentials = async () =>
  (await registry('query', 'HKCU\\Software\\Wine\\Credential Manager', '/s')).stdout;

/** A data folder, and a sandbox that also runs under Wine, with `learner` signed in to it. */
async function signedInUnderWine(t, sandboxArgs = []) {
  const home = folder(t);
  const data = join(home, 'data');
  const options = (given = {}) => ({
    cwd: home,
    ...given,
    env: { ...WINE, VALENCE_HOME: windowsPath(data), ...given.env },
  });
  const account = {
    valence: (args, given) => run('wine', [PROGRAM, ...args], options(given)),
    startValence: (args) => startFor(t, 'wine', [PROGRAM, ...args], options()),
  };
  const server = account.startValence(['sandbox', '--json', '--port', '0', ...sandboxArgs]);
  const info = JSON.parse(await server.firstLine());
  const sandbox = { ...info, ...controls(info.url) };
  await addProfile(account, sandbox);
  const callback = await signIn(account);
  const [{ id }] = await json(account.valence(['profile', 'list', '--json']));
  return { account, home, data, sandbox, id, userKey: new URL(callback).searchParams.get('x_b') };
}

test('signs in, keeps its keys on this computer only, and removes them', async (t) => {
  const { account, data, sandbox, id, userKey } = await signedInUnderWine(t);
  assert.equal(await whoami(account), 'learner');
  assert.deepEqual(filesHolding(data, [userKey, sandbox.app_key]), []);
  const own = (await credentials()).split('HKEY_').filter((entry) => entry.includes(id));
  // 2 is CRED_PERSIST_LOCAL_MACHINE.
  assert.deepEqual(
    own.map((entry) => /Persist\s+REG_DWORD\s+(\w+)/.exec(entry)?.[1]),
    ['0x2', '0x2'],
  );

  await succeeds(account.valence(['logout']));
  await fails(account.valence(['courses']), 3, /sign/i);
  await succeeds(account.valence(['profile', 'remove', 'Campus']));
  assert.ok(!(await credentials()).includes(id));
  await succeeds(account.valence(['demo']));
});

test('lists what is due, and syncs into a folder whose paths pass 260 characters', async (t) => {
  const { account, home } = await signedInUnderWine(t);
  assert.ok(
    (await json(account.valence(['due', '--json']))).items.some((it) => it.course === 'Cell Biology'),
  );
  const root = join(home, 'OneDrive - '.padEnd(109, 'University '), 'Brightspace'.padEnd(110, ' courses'));
  const sync = () => json(account.valence(['sync', windowsPath(root), '--json']));
  const { downloaded } = await sync();
  const syllabus = join(root, 'Cell Biology/Start here/BIOL 1010 Syllabus.pdf');
  assert.ok(downloaded > 20 && syllabus.length > 260);
  assert.match(readFileSync(syllabus, 'latin1'), /^%PDF/);
  const again = await sync();
  assert.deepEqual([again.downloaded, again.unchanged], [0, downloaded]);
});

test('sets a damaged database aside, and keeps the sign-in and tasks', async (t) => {
  const { account, data } = await signedInUnderWine(t);
  await succeeds(account.valence(['task', 'add', 'Buy paper', '--due', '2031-01-05']));
  await succeeds(account.valence(['refresh']));
  const database = join(data, 'valence.db');
  const spoil = `import sqlite3, sys\nsqlite3.connect(sys.argv[1]).execute("DROP TABLE history")`;
  await succeeds(run('python3', ['-c', spoil, database]));
  assert.match((await succeeds(account.valence(['profile', 'list']))).stderr, /set aside/);
  assert.equal(await whoami(account), 'learner');
  assert.match((await succeeds(account.valence(['due']))).stdout, /Buy paper/);

  writeFileSync(database, 'This was a database once. '.repeat(500));
  // Its log would otherwise still hold good pages.
  rmSync(`${database}-wal`, { force: true });
  assert.match((await succeeds(account.valence(['profile', 'list']))).stderr, /set aside/);
  assert.equal(readdirSync(data).filter((name) => /damaged-[\d-]+$/.test(name)).length, 2);
  assert.doesNotMatch((await succeeds(account.valence(['profile', 'list']))).stderr, /damaged/);
});

test('doctor says who has a scheme, and removing the profile frees only ours', async (t) => {
  const { account } = await signedInUnderWine(t, ['--callback', 'campusapp://auth/back']);
  const key = 'HKCU\\Software\\Classes\\campusapp';
  const scheme = async () => /Scheme.*/.exec((await account.valence(['doctor'])).stdout)[0];
  const giveTo = async (program) => {
    await succeeds(registry('add', key, '/v', 'URL Protocol', '/f'));
    await succeeds(registry('add', `${key}\\shell\\open\\command`, '/ve', '/d', `"${program}" "%1"`, '/f'));
  };
  assert.match(await scheme(), /Nothing opens campusapp:/);
  await giveTo('C:\\valence-desktop\\other.exe');
  assert.match(await scheme(), /another application, C:.*other\.exe/);
  await giveTo('C:\\Apps\\valence-desktop.exe');
  assert.match(await scheme(), /opens C:\\Apps\\valence-desktop\.exe/);
  await succeeds(account.valence(['profile', 'remove', 'Campus']));
  assert.equal((await registry('query', key)).status, 1);
});
