import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { openCampus, sendFromConsole } from '../support/campus.js';
import { filesHolding, sql, whoami, WHOAMI } from '../support/checks.js';
import { windowsTitled } from '../support/desktop.js';
import { LOGIN_TITLE, pressInLogin, signInThroughWindow, typeLogin } from '../support/login.js';
import { until } from '../support/programs.js';
import { startSandbox } from '../support/sandbox.js';
import { openWindow } from '../support/window.js';

const desktop = (t) => newAccount(t, { keychain: true, display: true });

async function signOut(window) {
  await window.go('Profiles');
  await window.click('Sign out');
  await window.sees('Files that you downloaded stay');
  await window.click('Sign out');
  await window.sees('Not signed in', 'nav');
}

test('sign in to the sandbox, restart still signed in, and sign out', async (t) => {
  const account = await desktop(t);
  let window = await openWindow(account);
  await window.sees('Connect to my institution');
  await window.audit('welcome');

  await typeLogin(window, 'Try the sandbox');
  const origin = new URL((await sql(account, 'SELECT host FROM profiles'))[0][0]).origin;
  assert.equal((await windowsTitled(account, `^Sign in at ${origin}$`)).length, 1);
  await window.audit('waiting');
  await pressInLogin(window, 'Return');
  await window.sees('Sam Sandbox', 'nav');
  await until('the login window to close', async () => !(await windowsTitled(account, LOGIN_TITLE)).length);

  const secrets = await account.secrets();
  assert.equal(secrets.length, 1);
  assert.match(JSON.parse(secrets[0]).user_key, /^[\w-]{22}$/);

  await window.quit();
  window = await openWindow(account);
  await window.sees('Sam Sandbox', 'nav');
  await window.go('Console');
  await sendFromConsole(window, WHOAMI, '"UniqueName": "learner"');
  assert.equal(await whoami(account), 'learner', 'the command line shares the sign-in');
  await until('something cached', async () => (await sql(account, 'SELECT 1 FROM cache')).length);

  await signOut(window);
  assert.deepEqual(await account.secrets(), []);
  assert.deepEqual(await sql(account, 'SELECT key FROM cache'), []);
  await window.go('Today');
  await window.audit('signed-out');

  // The LMS asks for a password again, so no cookie was kept.
  await signInThroughWindow(window, 'Sign in', 'learner2');
  await window.sees('Zoë Placeholder', 'nav');
});

test('an untidy host and keys connect, and no key is left in any file, page or output', async (t) => {
  const [account, sandbox] = await Promise.all([desktop(t), startSandbox(t)]);
  const window = await openWindow(account);
  await window.click('Connect to my institution');
  await window.click('Use a file or keys');
  await window.fill('Brightspace address', 'http://learn.example.edu');
  await window.fill('App ID', ` ${sandbox.app_id} `);
  await window.fill('App Key', `\t${sandbox.app_key} `);
  await window.click('Save and sign in');
  await window.sees('must use HTTPS', 'dialog');
  await window.click('Name and callback');
  await window.audit('connect');
  await window.fill('Brightspace address', ` ${sandbox.url.toUpperCase()}/d2l/home/6606?x=1#top `);
  await signInThroughWindow(window, 'Save and sign in');

  const entries = await account.secrets();
  const { user_key: userKey } = JSON.parse(entries.find((entry) => entry.startsWith('{')));
  assert.ok(entries.includes(sandbox.app_key));
  const keys = [userKey, sandbox.app_key];

  await window.go('Console');
  await sendFromConsole(window, WHOAMI, 'Sandbox');
  const [history] = await window.invoke('history_after', { after: 0 });
  const ids = history.map((entry) => entry.id);
  const path = join(account.home, 'all.har');
  assert.equal(await window.invoke('history_export', { ids, withSignatures: true, path }), null);
  const shown = await window.run(
    (ids) => Promise.all(ids.map((id) => globalThis.__TAURI_INTERNALS__.invoke('history_entry', { id }))),
    ids,
  );
  assert.ok(shown.some((entry) => entry.record.title === 'Callback verified'));
  const page = await window.run(() => document.documentElement.outerHTML);
  await window.quit();

  const seen = JSON.stringify([shown, page, window.process.stdout, window.process.stderr]);
  assert.deepEqual(
    keys.filter((key) => seen.includes(key)),
    [],
  );
  assert.ok(filesHolding(account.home, [sandbox.app_id]).length > 0, 'the search can find things');
  assert.deepEqual(filesHolding(account.home, keys), []);
});

test('an exported institution file connects a learner, beside another profile', async (t) => {
  const { account: administrator, window: exporting, sandbox } = await openCampus(t);
  const file = join(administrator.home, 'campus.json');
  await exporting.go('Profiles');
  await exporting.click('Export for learners');
  await exporting.audit('question');
  await exporting.click('Choose where to save');
  await exporting.answerFileDialog('Export an institution file', file);
  await exporting.sees('Saved');
  assert.equal(JSON.parse(readFileSync(file, 'utf8')).app_key, sandbox.app_key);
  await exporting.quit();

  const account = await desktop(t);
  const window = await openWindow(account);
  await signInThroughWindow(window, 'Try the sandbox', 'instructor');
  await window.go('Profiles');
  await window.click('Add an institution');
  await window.click('Use a file or keys');
  await signInThroughWindow(window, async () => {
    await window.click('Open an institution file');
    await window.answerFileDialog('Open an institution file', file);
  });
  await window.sees(/Sam Sandbox\s+Campus/, 'nav');
  await window.go('Profiles');
  await window.sees('Signed in as Ira Example');
  await window.audit('profiles');

  await window.click('Check the connection');
  await window.sees(/Token\s+OK\s+Signed in as Sam Sandbox/, 'dialog');
  await window.audit('checks');
  await window.click('Close');

  await window.click('Use this profile');
  await window.sees('Ira Example', 'nav');
  await window.click('Remove');
  await window.sees('Remove Campus?');
  await window.click('Remove');
  await window.sees('Campus is removed');
  assert.equal((await account.secrets()).length, 1);
  assert.equal(await whoami(account), 'instructor');
});

test('a revoked token asks for a new sign-in, and a refusal does not', async (t) => {
  const { window, sandbox } = await openCampus(t);
  await window.go('Console');
  const refused = await sendFromConsole(window, '/d2l/api/lp/{lp}/users/202', '403');
  assert.doesNotMatch(refused, /Sign in/);
  await sandbox.control({ revoke_tokens: true });
  await sendFromConsole(window, WHOAMI, 'Sign in again');
  await signInThroughWindow(window, 'Sign in again');
  await sendFromConsole(window, WHOAMI, '"UniqueName": "learner"');
});

test('with no keychain, a sign-in lasts until the app quits, and the app says so', async (t) => {
  const account = await newAccount(t, { display: true });
  let window = await openWindow(account);
  await signInThroughWindow(window, 'Try the sandbox');
  await window.sees(/last only until you quit.*keychain/);
  await window.go('Console');
  await sendFromConsole(window, WHOAMI, '"UniqueName": "learner"');
  await window.quit();

  window = await openWindow(account);
  await window.go('Console');
  await sendFromConsole(window, WHOAMI, 'Nobody is signed in');
});
