// What a page in the login window can and cannot do, tried by a stand-in LMS of the test's own.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { openCampus } from '../support/campus.js';
import { profiles } from '../support/checks.js';
import { windowsTitled } from '../support/desktop.js';
import { pressInLogin, signInThroughWindow, untilLoginPage } from '../support/login.js';
import { until } from '../support/programs.js';
import { addProfile, logIn, startSandbox } from '../support/sandbox.js';
import { serve } from '../support/servers.js';
import { openWindow } from '../support/window.js';

/** Opens the window on a profile whose login page is `page(address)`. API calls go on to a sandbox. */
async function openWithLoginPage(t, page) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  const reports = [];
  const lms = await serve(t, async (request, response) => {
    if (request.method === 'POST') {
      reports.push(JSON.parse(await text(request)));
      response.end();
    } else if (request.url.startsWith('/d2l/api/')) {
      const reply = await fetch(sandbox.url + request.url);
      response.writeHead(reply.status, { 'content-type': 'application/json' }).end(await reply.text());
    } else {
      response.writeHead(200, { 'content-type': 'text/html' }).end(await page(sandbox.url + request.url));
    }
  });
  await addProfile(account, { ...sandbox, url: lms.url });
  return { account, lms, reports, window: await openWindow(account) };
}

test('the login page cannot call a command, open the app’s page or choose its title', async (t) => {
  const attempt = async () => {
    const calls = [
      ['profile_sandbox', {}],
      ['history_after', { after: 0 }],
      ['plugin:event|listen', { event: 'deep-link://new-url', target: { kind: 'Any' }, handler: 1 }],
    ];
    const results = await Promise.allSettled(calls.map((call) => window.__TAURI_INTERNALS__.invoke(...call)));
    location.href = 'tauri://localhost/';
    const outcomes = results.map(({ status, reason }) => `${status}: ${reason}`);
    setTimeout(
      () => fetch('/report', { method: 'POST', body: JSON.stringify([location.origin, outcomes]) }),
      1000,
    );
  };
  const page = () => `<title>Your bank</title><script>(${attempt})()</script>`;
  const { account, lms, reports, window: main } = await openWithLoginPage(t, page);
  await main.click('Sign in', 'main');

  const [origin, outcomes] = await until('the page to report', () => reports[0]);
  assert.equal(origin, lms.url);
  assert.equal(outcomes.length, 3);
  for (const outcome of outcomes) assert.match(outcome, /^rejected: .*not allowed/);
  assert.equal((await profiles(account)).length, 1);
  assert.equal((await windowsTitled(account, `^Sign in at ${lms.url}$`)).length, 1);

  // The same call works from the main window, which may not listen for callbacks either.
  assert.equal((await main.invoke('profile_sandbox')).sandbox, true);
  const listen = { event: 'deep-link://new-url', target: { kind: 'Any' }, handler: 1 };
  assert.match((await main.invoke('plugin:event|listen', listen)).failed, /not allowed/);
});

test('a single-sign-on pop-up shares the login’s cookies, and its callback is caught', async (t) => {
  const page = async (address) => {
    const [, sandboxUrl, popUp] = /^(.*?)(\/pop-up.*)?$/.exec(address);
    if (!popUp)
      return `<button autofocus onclick="document.cookie = 'sso=1; path=/'; window.open('/pop-up' + location.search)">`;
    const callback = await logIn(`${sandboxUrl}/d2l/auth/api/token${new URL(address).search}`);
    return `<script>if (opener && document.cookie === 'sso=1') location.href = '${callback}'</script>`;
  };
  const { account, window } = await openWithLoginPage(t, page);
  await untilLoginPage(window, () => window.click('Sign in', 'main'));
  await pressInLogin(window, 'Return');
  await window.sees('Sam Sandbox', 'nav');
  await until('both windows to close', async () => !(await windowsTitled(account, '^Sign in')).length);
});

test('an https callback is caught without its server being reached', async (t) => {
  let connections = 0;
  const site = await serve(t);
  site.server.on('connection', () => (connections += 1));
  const sandboxArgs = ['--port', '0', '--callback', `https://127.0.0.1:${site.port}/back`];
  const { window } = await openCampus(t, { signedIn: false, sandboxArgs });
  await signInThroughWindow(window, 'Sign in');
  await window.sees('Sam Sandbox', 'nav');
  assert.equal(connections, 0);
});

test('the main window never leaves the app, and loads nothing from outside it', async (t) => {
  let requests = 0;
  const outside = await serve(t, (_, response) => response.end(String((requests += 1))));
  const window = await openWindow(await newAccount(t, { display: true }));
  const blocked = await window.run(async (url) => {
    location.href = url;
    const image = Object.assign(new Image(), { src: url });
    const tries = await Promise.allSettled([fetch(url, { mode: 'no-cors' }), image.decode()]);
    await new Promise((done) => setTimeout(done, 1000));
    return [location.protocol, ...tries.map(({ status }) => status)];
  }, outside.url);
  assert.deepEqual(blocked, ['tauri:', 'rejected', 'rejected']);
  assert.equal(requests, 0);
});
