import assert from 'node:assert/strict';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, json, profiles, signedIn, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { atEnd, until } from '../support/programs.js';
import { addProfile, signIn } from '../support/sandbox.js';
import { onTerminal } from '../support/terminal.js';

const [APP_ID, APP_KEY] = ['-nAppId_0123456789abcd', '-nAppKey_0123456789abc'];
const adding = (name, host = 'learn.example.edu') => [
  'profile',
  'add',
  name,
  '--host',
  host,
  '--app-id',
  APP_ID,
];
const add = (account, args, key = APP_KEY) => account.valence(args, { env: { VALENCE_APP_KEY: key } });
const names = async (account) => (await profiles(account)).map((profile) => profile.name);

test('add tidies the host and key, and keeps the key in the keychain', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const hosts = [
    'learn.example.edu',
    ' LEARN.Example.EDU ',
    'https://learn.example.edu:443/d2l/home/6606?a=b#c',
  ];
  for (const [index, host] of hosts.entries()) {
    assert.equal((await succeeds(add(account, adding(`P${index}`, host), ` ${APP_KEY}\r\n`))).stdout, '');
  }
  const listed = (await profiles(account)).map(({ host, app_id, callback }) => [host, app_id, callback]);
  const clean = ['https://learn.example.edu/', APP_ID, 'valence-desktop://auth/callback'];
  assert.deepEqual(listed, [clean, clean, clean]);
  assert.deepEqual(await account.secrets(), [APP_KEY, APP_KEY, APP_KEY]);
  const { stdout } = await succeeds(account.valence(['profile', 'list']));
  assert.match(stdout, /^\* P2 +https:\/\/learn.example.edu +signed out\n {2}P1 /);
});

test('add refuses what cannot work, and keeps nothing', async (t) => {
  const account = await newAccount(t, { keychain: true });
  await succeeds(add(account, adding('Taken')));
  await fails(add(account, adding(' taken ')), 2, /already a profile named/);
  await fails(add(account, adding('A', 'http://learn.example.edu')), 2, /must use HTTPS/);
  await fails(add(account, adding('A', '')), 2, /host is empty/);
  await fails(add(account, adding('A'), 'two words'), 2, /Character 4 of the App Key/);
  await fails(add(account, [...adding('A'), '--callback', 'callback']), 2, /whole address/);
  await fails(account.valence(adding('A'), { input: APP_KEY }), 2, /VALENCE_APP_KEY/);
  await fails(add(account, [...adding('A'), '--app-key', APP_KEY]), 2, /unexpected argument/);
  assert.deepEqual(await names(account), ['Taken']);
  assert.deepEqual(await account.secrets(), [APP_KEY]);
});

test('on a terminal, add asks for the App Key and does not show it', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const terminal = onTerminal(account, adding('Typed'));
  await terminal.shows(/App Key: /);
  await until('typing to be hidden', () => terminal.hidesTyping());
  terminal.type(`${APP_KEY}\r`);
  assert.ok(!(await succeeds(terminal.ended)).stdout.includes(APP_KEY));
  assert.deepEqual(await account.secrets(), [APP_KEY]);
});

test('with no keychain, add says so, names the way round it, and keeps nothing', async (t) => {
  const account = await newAccount(t);
  await fails(add(account, adding('A')), 1, /No keychain is available.*VALENCE_HOST/);
  assert.deepEqual(await names(account), []);
});

test('a name is found however it is spaced, cased or composed, and stays text', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const name = `Université "d'Été"; DROP TABLE profiles --`;
  await succeeds(add(account, adding(name)));
  const untidy = ` ${name.toUpperCase().normalize('NFD').replaceAll(' ', '  ')} `;
  await fails(add(account, adding(untidy)), 2, /already a profile/);
  assert.deepEqual(await names(account), [name]);
  await succeeds(account.valence(['profile', 'remove', untidy]));
  assert.deepEqual(await names(account), []);
});

test('profiles are signed in side by side, and the last one used is the default', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await addProfile(account, sandbox, 'Teaching');
  await fails(account.valence(['api', WHOAMI]), 3, /Nobody is signed in to “Teaching”.*valence login/);
  await signIn(account, 'instructor');
  assert.equal(await whoami(account), 'instructor');
  assert.equal((await json(account.valence(['--profile', 'campus', 'api', WHOAMI]))).UniqueName, 'learner');
  assert.equal(await whoami(account), 'learner');
  await fails(account.valence(['api', WHOAMI, '--profile', 'Other']), 1, /no profile named “Other”.*Campus/);

  const env = sandbox.env(sandbox.users[1]);
  assert.equal(await whoami(account, [], { env }), 'learner2');
  assert.equal(await whoami(account, ['--profile', 'Teaching'], { env }), 'instructor');

  await succeeds(account.valence(['profile', 'remove', 'Teaching']));
  assert.equal(await whoami(account), 'learner');
  assert.equal((await account.secrets()).length, 2);
  await succeeds(account.valence(['profile', 'remove', 'Campus']));
  assert.deepEqual([await names(account), await account.secrets()], [[], []]);
  await fails(account.valence(['profile', 'remove', 'Campus']), 1, /no profile named/);
});

test('remove keeps a profile whose keys cannot be reached, and says what is left', async (t) => {
  const { account } = await signedIn(t);
  const env = { DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(account.home, 'no-bus')}` };
  const left = /may still be in the keychain.* \w+\/user .*\w+\/app-key/;
  const { stderr } = await fails(account.valence(['profile', 'remove', 'Campus'], { env }), 1, left);
  assert.match(stderr, /was not removed.*--force/);
  assert.equal(await whoami(account), 'learner');

  assert.match(
    (await succeeds(account.valence(['profile', 'remove', 'Campus', '--force'], { env }))).stderr,
    left,
  );
  assert.deepEqual([await names(account), (await account.secrets()).length], [[], 2]);
});

test('an exported file lets a learner sign in, and holds nothing of the exporter', async (t) => {
  const { account: administrator, sandbox } = await signedIn(t);
  const { stdout } = await succeeds(administrator.valence(['profile', 'export']));
  const { url: host, app_id, app_key, callback } = sandbox;
  const format = 'valence-desktop-institution';
  assert.deepEqual(JSON.parse(stdout), {
    format,
    version: 1,
    name: 'Campus',
    host,
    app_id,
    app_key,
    callback,
  });

  const [file, inMemory] = [
    join(administrator.home, 'campus.json'),
    `/dev/shm/${basename(administrator.home)}`,
  ];
  atEnd(t, () => rmSync(inMemory, { force: true }));
  writeFileSync(file, 'older', { mode: 0o644 });
  for (const place of [[file], ['-o', inMemory]]) {
    await succeeds(administrator.valence(['profile', 'export', 'Campus', ...place]));
    assert.equal(readFileSync(place.at(-1), 'utf8'), stdout);
    assert.equal(statSync(place.at(-1)).mode & 0o077, 0);
  }

  const learner = await newAccount(t, { keychain: true });
  await succeeds(learner.valence(['profile', 'import', file]));
  await signIn(learner, 'learner2');
  const again = await succeeds(learner.valence(['profile', 'import', '-'], { input: stdout }));
  assert.match(again.stderr, /Updated “Campus”/);
  assert.equal(await whoami(learner), 'learner2');
  await succeeds(learner.valence(['profile', 'import', file, '--name', 'Second']));
  assert.deepEqual(await names(learner), ['Second', 'Campus']);
});

test('import names what is wrong with a file', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const from = (file, input) => account.valence(['profile', 'import', file], { input });
  await fails(from('missing.json'), 1, /Could not read missing.json: No such file or directory\.\n/);
  await fails(from('.'), 1, /Could not read \.: Is a directory/);
  await fails(from('/dev/zero'), 1, /larger than the limit of 64 KB/);
  await fails(from('-', ''), 1, /It is empty/);
  await fails(from('-', '{"format": '), 1, /not valid JSON.*line 1/);
  await fails(from('-', '[]'), 1, /Ask your administrator/);
  assert.deepEqual(await names(account), []);
});
