// What holds for every command, and the two that need no profile.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, json, standingIn, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { BIN, until } from '../support/programs.js';
import { signedUrl, startSandbox } from '../support/sandbox.js';

test('demo explains the whole flow, and needs no keychain or data folder', async (t) => {
  const account = await newAccount(t);
  const { stdout } = await succeeds(account.valence(['demo']));
  const steps = /Sign-in started.*Callback verified.*already been used.*corrected clock.*signed in as Sam/s;
  assert.match(stdout, steps);
  assert.ok(!existsSync(account.data));
});

test('sandbox --json gives keys that a client of our own making can sign with', async (t) => {
  const sandbox = await startSandbox(t);
  assert.equal(sandbox.callback, 'valence-desktop://auth/callback');
  assert.ok(sandbox.users.length > 1);
  for (const user of sandbox.users) {
    const reply = await fetch(signedUrl(sandbox, '/d2l/api/lp/1.50/users/whoami', user));
    assert.equal((await reply.json()).UniqueName, user.username);
    assert.ok(user.password);
  }
});

test('sandbox prints variables that work, refuses a taken port, and ends well when stopped', async (t) => {
  const account = await newAccount(t);
  const server = account.startValence(['sandbox', '--port', '0']);
  await until('the sandbox', () => server.stderr.includes('Ctrl-C') && server.stdout.includes('USER_KEY'));
  const env = Object.fromEntries([...server.stdout.matchAll(/export (\w+)=(.*)/g)].map((m) => m.slice(1)));
  assert.equal(await whoami(account, [], { env }), 'learner');
  const { port } = new URL(env.VALENCE_HOST);
  await fails(account.valence(['sandbox', '--port', port]), 1, /Could not listen on port.*--port 0/);
  await fails(account.valence(['sandbox', '--port', '0', '--callback', 'a b']), 2, /^error: The Trusted URL/);
  await server.stop('SIGINT');
  await succeeds(server.ended);
});

test('wrong usage exits with 2 and prints no result', async (t) => {
  const account = await newAccount(t);
  const wrong = [
    '',
    'nonsense',
    'api',
    'api / --nonsense',
    'profile',
    'profile add X',
    'sandbox --port 99999',
  ];
  for (const line of wrong) {
    const { stdout } = await fails(account.valence(line.split(' ').filter(Boolean)), 2, /usage|--help/i);
    assert.equal(stdout, '', line);
  }
});

test('help, the version, completions and man pages are there', async (t) => {
  const account = await newAccount(t);
  const printed = async (...args) => (await succeeds(account.valence(args))).stdout;
  assert.match(await printed('--help'), /3 sign-in needed.*VALENCE_HOME/s);
  assert.match(await printed('--version'), /^valence \d+\.\d+\.\d+\n$/);
  await succeeds(account.run('bash', ['-n'], { input: await printed('completions', 'bash') }));
  await printed('man', account.home);
  assert.ok(existsSync(join(account.home, 'valence-profile-add.1')));
});

test('with nothing set up, a command that needs a sign-in exits with 3', async (t) => {
  const account = await newAccount(t);
  for (const args of [
    ['api', WHOAMI],
    ['login', '--no-browser'],
  ]) {
    await fails(account.valence(args), 3, /No profile.*valence profile add/);
  }
  assert.deepEqual(await json(account.valence(['profile', 'list', '--json'])), []);
});

test('variables stand in for a profile, however untidy, with no keychain', async (t) => {
  const { account, sandbox } = await standingIn(t);
  for (const user of sandbox.users) {
    assert.equal(await whoami(account, [], { env: sandbox.env(user) }), user.username);
  }
  const padded = Object.fromEntries(Object.entries(sandbox.env()).map(([k, v]) => [k, ` ${v}\r\n`]));
  const { host, port } = new URL(sandbox.url);
  for (const VALENCE_HOST of [
    ` ${host}\n`,
    `HTTP://LOCALHOST:${port}/`,
    `${sandbox.url}/d2l/home/6606?a#b`,
  ]) {
    assert.equal(await whoami(account, [], { env: { ...padded, VALENCE_HOST } }), 'learner');
  }
});

test('a missing or malformed variable is named, and its value is not shown', async (t) => {
  const { valence } = await standingIn(t);
  const call = (env) => valence(['api', WHOAMI], { env });
  for (const name of ['VALENCE_APP_ID', 'VALENCE_APP_KEY', 'VALENCE_USER_ID', 'VALENCE_USER_KEY']) {
    await fails(call({ [name]: '' }), 2, new RegExp(`${name} is needed`));
    const { stderr } = await fails(call({ [name]: 'hush!hush' }), 2, new RegExp(`${name}: Character 5`));
    assert.doesNotMatch(stderr, /hush/);
  }
  await fails(call({ VALENCE_USER_ID: '', VALENCE_USER_KEY: '' }), 3, /Set VALENCE_USER_ID/);
  await fails(call({ VALENCE_HOST: 'ftp://127.0.0.1' }), 2, /VALENCE_HOST: .*https/);
});

test('VALENCE_HOME is the data folder, private to its owner', async (t) => {
  const { account, valence } = await standingIn(t);
  const home = join(account.home, 'a folder/dönnées?#%20');
  await succeeds(valence(['api', WHOAMI], { env: { VALENCE_HOME: home } }));
  assert.ok(existsSync(join(home, 'valence.db')) && !existsSync(account.data));
  for (const name of ['.', ...readdirSync(home)])
    assert.equal(statSync(join(home, name)).mode & 0o077, 0, name);
});

test('a data folder that cannot be made stops a profile command, but not a script', async (t) => {
  const { account, valence } = await standingIn(t);
  const env = { VALENCE_HOME: join(account.home, 'file/data') };
  writeFileSync(join(account.home, 'file'), '');
  await fails(account.valence(['profile', 'list'], { env }), 1, /Could not use the data folder .*file\/data/);
  assert.match((await succeeds(valence(['api', WHOAMI], { env }))).stderr, /Nothing will be remembered/);
});

test('a reader that has gone, as head does, changes neither the exit status nor the messages', async (t) => {
  const { account, sandbox } = await standingIn(t);
  // The reader closes its end before it lets the command start.
  const script = 'mkfifo go; { read <go; "$@"; echo $? >&2; } | { exec <&-; echo >go; }; rm go';
  const unread = async (...args) => {
    const command = ['-c', script, 'bash', join(BIN, 'valence'), ...args];
    return (await account.run('bash', command, { env: sandbox.env() })).stderr;
  };
  assert.equal(await unread('api', `/d2l/api/sandbox/bytes?size=${2 ** 50}`), '0\n');
  assert.match(await unread('api', '/d2l/api/sandbox/html-error'), /HTTP 500.*\n1\n$/);
  await sandbox.control({ revoke_tokens: true });
  assert.equal(await unread('doctor'), '3\n');
});
