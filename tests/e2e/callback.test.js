// The ways that a callback arrives from outside the login window.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { logInWithBrowser, openCampus } from '../support/campus.js';
import { succeeds, whoami } from '../support/checks.js';
import { windowsTitled } from '../support/desktop.js';
import { LOGIN_TITLE, untilLoginPage } from '../support/login.js';
import { until } from '../support/programs.js';
import { logIn } from '../support/sandbox.js';
import { freePort } from '../support/servers.js';
import { openWindow, TITLE } from '../support/window.js';

test('xdg-open reaches the running app, and starts no second one', async (t) => {
  const { account, window } = await openCampus(t, { signedIn: false });
  await succeeds(account.run('xdg-open', [await logInWithBrowser(window)]));
  await window.sees('Sam Sandbox', 'nav');
  await window.seesNo('Log in to Campus');
  assert.equal((await windowsTitled(account, TITLE)).length, 1);
  assert.equal(await whoami(account), 'learner');
});

test('xdg-open starts the closed app, which completes the pending sign-in', async (t) => {
  const account = await newAccount(t, { keychain: true, display: true });
  const window = await openWindow(account);
  await untilLoginPage(window, () => window.click('Try the sandbox'));
  const callback = await logInWithBrowser(window, 'Use my browser instead');
  assert.deepEqual(await windowsTitled(account, LOGIN_TITLE), []);
  await window.quit();
  assert.deepEqual(await account.secrets(), []);

  account.start('xdg-open', [callback]);
  await until('the window', async () => (await windowsTitled(account, TITLE)).length === 1);
  assert.equal(await until('the sign-in', () => whoami(account)), 'learner');
  assert.equal(JSON.parse((await account.secrets())[0]).user_key, new URL(callback).searchParams.get('x_b'));
});

test('a profile’s own scheme is registered too, and finishes a sign-in begun in a terminal', async (t) => {
  const sandboxArgs = ['--port', '0', '--callback', 'nativeAppProt://some/action/path'];
  const { account, window } = await openCampus(t, { signedIn: false, sandboxArgs });
  const query = ['query', 'default', 'x-scheme-handler/nativeappprot'];
  await until('the scheme', async () => (await account.run('xdg-mime', query)).stdout);

  const login = account.startValence(['login', '--no-browser']);
  // A browser hands over the scheme in lower case.
  await succeeds(account.run('xdg-open', [new URL(await logIn(await login.firstLine())).href]));
  assert.match((await succeeds(login.ended)).stdout, /Signed in as Sam Sandbox/);
  await window.sees('Sam Sandbox', 'nav');

  const standard = ['query', 'default', 'x-scheme-handler/valence-desktop'];
  await until('the usual scheme', async () => (await account.run('xdg-mime', standard)).stdout);
  await succeeds(account.valence(['profile', 'remove', 'Campus']));
  assert.equal((await account.run('xdg-mime', query)).stdout.trim(), '');
  assert.match((await account.run('xdg-mime', standard)).stdout, /valence-desktop/);
});

test('a loopback callback is caught', async (t) => {
  const sandboxArgs = ['--port', '0', '--callback', `http://127.0.0.1:${await freePort(t)}/back`];
  const { window } = await openCampus(t, { signedIn: false, sandboxArgs });
  await logInWithBrowser(window);
  // Starting again must take over the port.
  const page = await fetch(await logInWithBrowser(window));
  assert.match(await page.text(), /You are signed in/);
  await window.sees('Sam Sandbox', 'nav');
});

test('a callback can be pasted, and a wrong paste is kept to correct', async (t) => {
  const { window } = await openCampus(t, { signedIn: false });
  const callback = await logInWithBrowser(window);
  await window.click('Paste the result');
  await window.fill('Address', callback.slice(0, 60));
  await window.click('Finish');
  await window.sees('x_b', 'dialog [role=alert]');
  assert.equal(await window.value('Address'), callback.slice(0, 60));
  await window.audit('paste');
  await window.fill('Address', ` <${callback}> `);
  await window.click('Finish');
  await window.sees('Sam Sandbox', 'nav');
});

test('with no x_state, a callback from outside is stored only once the person owns it', async (t) => {
  const { account, sandbox, window } = await openCampus(t, { signedIn: false });
  await sandbox.control({ echo_state: false });
  await account.run('xdg-open', [await logInWithBrowser(window, undefined, 'instructor')]);
  await window.sees('Continue as Ira Example?');
  await window.audit('confirm-account');
  await window.click('That is not me');
  await window.seesNo('Log in to Campus');
  assert.deepEqual(await account.secrets(), [sandbox.app_key]);

  await account.run('xdg-open', [await logInWithBrowser(window)]);
  await window.sees('Continue as Sam Sandbox?');
  await window.click('Continue');
  await window.sees('Sam Sandbox', 'nav');
  assert.equal(await whoami(account), 'learner');
});
