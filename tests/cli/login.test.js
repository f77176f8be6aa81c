// Sign-ins that succeed, and signing out.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, filesHolding, profiles, signedIn, sql, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { until } from '../support/programs.js';
import { addProfile, logIn, signIn, startSandbox } from '../support/sandbox.js';
import { freePort } from '../support/servers.js';
import { onTerminal } from '../support/terminal.js';

/** Runs `valence login`, and pastes what `typed` makes of the callback for `learner2`. */
async function paste(account, { args = [], env, typed = (callback) => `${callback}\n` } = {}) {
  const login = account.startValence(['login', '--no-browser', ...args], { env });
  login.stdin.end(typed(await logIn(await login.firstLine(), 'learner2')));
  return login.ended;
}

test('a pasted callback puts the key in the keychain, and logout takes it out', async (t) => {
  const { account, sandbox, callback } = await signedIn(t);
  const userKey = new URL(callback).searchParams.get('x_b');
  assert.ok((await account.secrets()).some((secret) => secret.includes(userKey)));
  assert.equal(await whoami(account), 'learner');
  assert.match((await account.valence(['profile', 'list'])).stdout, /Sam Sandbox/);
  await sql(account, `INSERT INTO cache SELECT id, 'grades', '"Sam got a B"' FROM profiles`);
  assert.notDeepEqual(filesHolding(account.data, ['Sam got a B']), []);

  await succeeds(account.valence(['logout']));
  assert.deepEqual(await account.secrets(), [sandbox.app_key]);
  assert.deepEqual(filesHolding(account.data, ['Sam']), []);
  await fails(account.valence(['api', WHOAMI]), 3, /valence login/);
  await succeeds(account.valence(['logout']));
});

test('logout that cannot reach the keychain does not claim to have removed the key', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const env = { DBUS_SESSION_BUS_ADDRESS: `unix:path=${join(account.home, 'no-bus')}` };
  const { stderr } = await succeeds(account.valence(['logout'], { env }));
  assert.match(stderr, /no keychain could be reached.*again/i);
  assert.doesNotMatch(stderr, /key and cached data are removed/);
  await succeeds(account.valence(['logout']));
  assert.deepEqual(await account.secrets(), [sandbox.app_key]);
});

test('a callback is taken however it was copied', async (t) => {
  const { account } = await signedIn(t);
  const ways = [
    (callback) => callback,
    (callback) => `\n  "${callback}"  \r\n`,
    (callback) => `<${callback.replaceAll('&', '&amp;')}>\n`,
    (callback) => `${callback.replace(/.{40}/g, '$&\r\n')}\r\n`,
    (callback) => `not a callback\n${callback}\n`,
    (callback) => `${callback}\ny\n`,
  ];
  for (const typed of ways) {
    const { stdout } = await succeeds(paste(account, { typed }));
    assert.match(stdout, /^http:\S+\/d2l\/auth\/api\/token\?\S+\nSigned in as Zoë Placeholder\.\n$/);
  }
});

test('login ends by itself when its input stays open', async (t) => {
  const { account } = await signedIn(t);
  const login = account.startValence(['login', '--no-browser']);
  login.stdin.write(`${await logIn(await login.firstLine(), 'learner2')}\n`);
  await succeeds(login.ended);
  assert.equal(await whoami(account), 'learner2');
});

test('a loopback callback is caught, after a stray and a forged request', async (t) => {
  const address = `http://127.0.0.1:${await freePort(t)}/signed-in?app=1`;
  const { account } = await signedIn(t, ['--port', '0', '--callback', address]);
  const login = account.startValence(['login', '--no-browser']);
  login.stdin.end();
  const callback = await logIn(await login.firstLine(), 'learner2');
  await fails(account.valence(['login', '--no-browser']), 1, /Could not listen for the callback/);
  assert.equal((await fetch(new URL('/favicon.ico', address))).status, 404);
  const forged = await fetch(callback.replace('x_c=', 'x_c=A'));
  assert.equal(forged.status, 400);
  assert.match(await forged.text(), /forged/);

  const page = await (await fetch(callback)).text();
  assert.match(page, /You are signed in/);
  assert.ok(!page.includes(new URL(callback).searchParams.get('x_b')));
  await succeeds(login.ended);
  assert.equal(await whoami(account), 'learner2');
});

test('login opens the sign-in address in the browser', async (t) => {
  const { account } = await signedIn(t);
  const [bin, opened] = [join(account.home, 'bin'), join(account.home, 'opened')];
  mkdirSync(bin);
  writeFileSync(join(bin, 'xdg-open'), `#!/bin/sh\necho "$1" > "${opened}"\n`, { mode: 0o755 });
  const login = account.startValence(['login'], { env: { PATH: bin } });
  const url = await login.firstLine();
  await until('the browser to be opened', () => readFileSync(opened, 'utf8') === `${url}\n`);
});

test('with no x_state, a script must give --yes', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sandbox.control({ echo_state: false });
  await fails(paste(account), 1, /It is for Zoë Placeholder \(learner2\).*--yes/s);
  await fails(paste(account, { typed: (callback) => `${callback}\nyes\n` }), 1, /--yes/);
  assert.equal(await whoami(account), 'learner');
  await succeeds(paste(account, { args: ['--yes'] }));
  assert.equal(await whoami(account), 'learner2');
});

test('with no x_state, a person is asked', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sandbox.control({ echo_state: false });
  for (const [answer, status, username] of [
    ['', 1, 'learner'],
    [' Y', 0, 'learner2'],
  ]) {
    const terminal = onTerminal(account, ['login', '--no-browser']);
    const [url] = await terminal.shows(/^http\S+(?=\s)/);
    terminal.type(`${await logIn(url, 'learner2')}\r`);
    await terminal.shows(/Zoë Placeholder.*Continue as this person\?/s);
    terminal.type(`${answer}\r`);
    assert.equal((await terminal.ended).status, status);
    assert.equal(await whoami(account), username);
  }
});

test('a sign-in under the variables lasts with a keychain, and warns without one', async (t) => {
  const sandbox = await startSandbox(t);
  const env = sandbox.env(null);
  const kept = await newAccount(t, { keychain: true });
  await succeeds(paste(kept, { env }));
  assert.equal(await whoami(kept, [], { env }), 'learner2');
  await succeeds(kept.valence(['logout'], { env }));
  assert.deepEqual(await kept.secrets(), []);

  const lost = await newAccount(t);
  assert.match((await succeeds(paste(lost, { env }))).stderr, /ends with the command.*No keychain/);
  await fails(lost.valence(['api', WHOAMI], { env }), 3, /Nobody is signed in/);
});

test('user keys in the variables outrank a sign-in, and login and logout say so', async (t) => {
  const [account, sandbox] = [await newAccount(t, { keychain: true }), await startSandbox(t)];
  const env = sandbox.env();
  const login = await succeeds(paste(account, { env }));
  assert.match(login.stdout, /Signed in as Zoë Placeholder/);
  assert.match(login.stderr, /VALENCE_USER_ID.*still/);
  assert.equal(await whoami(account, [], { env }), 'learner');
  assert.equal(await whoami(account, [], { env: sandbox.env(null) }), 'learner2');
  assert.match((await succeeds(account.valence(['logout'], { env }))).stderr, /VALENCE_USER_ID.*still/);
  await succeeds(account.valence(['logout'], { env: sandbox.env(null) }));
  assert.deepEqual(await account.secrets(), []);
});

test('a sign-in works with the clock an hour off', async (t) => {
  const [account, sandbox] = [await newAccount(t, { keychain: true }), await startSandbox(t)];
  await sandbox.control({ clock_offset: -3600 });
  await addProfile(account, sandbox);
  await signIn(account);
  assert.equal((await profiles(account))[0].account.username, 'learner');
});
