// OAuth 2 in the real window.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { har as validateHar } from 'har-validator';
import { newAccount } from '../support/account.js';
import { sendFromConsole } from '../support/campus.js';
import { filesHolding, json, profiles, WHOAMI, whoami } from '../support/checks.js';
import { windowsTitled } from '../support/desktop.js';
import { LOGIN_TITLE, signInThroughWindow } from '../support/login.js';
import { storedTokens, withOAuthProfile } from '../support/oauth.js';
import { until } from '../support/programs.js';
import { logIn, startSandbox } from '../support/sandbox.js';
import { serve } from '../support/servers.js';
import { openWindow, TITLE } from '../support/window.js';

const ENTRY = '[aria-label=Entry]';
const LIST = '[aria-label=History]';
const TIMELINE = '[aria-label=Timeline]';

async function openProfileForm(window) {
  await window.click('Connect to my institution');
  await window.click('Use a file or keys');
}

test('OAuth 2, typed in', async (t) => {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  const window = await openWindow(account);
  const secrets = [sandbox.oauth.client_secret];
  async function noteTokens() {
    const { access_token, refresh_token } = await storedTokens(account);
    secrets.push(access_token.slice(-40), refresh_token);
  }
  const leaksIn = (text) => secrets.filter((secret) => text.includes(secret));

  await t.test('goes from the welcome screen to Today, and the redirect is never loaded', async () => {
    const listener = await serve(t, (_, response) => response.end());
    let connections = 0;
    listener.server.on('connection', () => (connections += 1));
    const redirect = `${listener.url.replace('http:', 'https:')}/back?from=lms`;
    await sandbox.control({ redirect_uri: redirect });

    await openProfileForm(window);
    await window.fill('Brightspace address', sandbox.url);
    await window.click('OAuth 2');
    await until(
      'the suggestion',
      async () => (await window.value('Redirect URI')) === sandbox.oauth.callback,
    );
    await window.fill('Client ID', sandbox.oauth.client_id);
    await window.fill('Redirect URI', redirect);
    await window.click('Name, scopes and endpoints');
    await window.fill('Name', 'Campus');
    await window.fill('Authorization endpoint', sandbox.oauth.auth_url);
    await window.fill('Token endpoint', sandbox.oauth.token_url);
    await window.click('Save and sign in');
    await window.sees('The client secret is empty', 'dialog');
    await window.fill('Client secret', sandbox.oauth.client_secret);
    await window.audit('oauth-form');
    await window.click('Save and sign in');
    await window.sees('then gets access', 'dialog');
    await signInThroughWindow(window, 'Continue');

    await window.sees('Updated');
    const { items } = await json(account.valence(['due', '--json', '--offline']));
    await window.sees(items.find(({ due }) => Date.parse(due) > Date.now()).title, 'main');
    assert.equal(connections, 0);
    await noteTokens();
  });

  await t.test('explains each step of the sign-in', async () => {
    await window.go('Inspector');
    await window.choose('Show', 'Sign-ins');
    await window.click('Signed in', LIST);
    await window.sees(/Step A[^]*Step B[^]*Step C[^]*connect\/token[^]*whoami[^]*Step D–E\s*$/, TIMELINE);
    await window.sees(/expires at 20\d\d-[^]*Its scopes are: .*news:newsitems:read/, ENTRY);
    const steps = {
      'Sign-in started': /code_challenge[^]*PKCE: the hash/,
      'Callback verified': /in the login window[^]*code=\(hidden\)/,
      'connect/token': /authorization_code[^]*code_verifier[^]*never shown/,
    };
    for (const [step, explanation] of Object.entries(steps)) {
      await window.click(step, TIMELINE);
      await window.sees(explanation, ENTRY);
      assert.deepEqual(leaksIn(await window.run(() => document.body.textContent)), []);
    }
    await window.audit('oauth-steps');
  });

  await t.test('shows a refresh between a refusal and its retry, with the scopes and expiry', async () => {
    await window.go('Console');
    await sandbox.control({ expire_tokens: true });
    await sendFromConsole(window, WHOAMI, '"UniqueName"');
    await window.click('Inspect', 'main');
    await window.sees(/401[^]*connect\/token[^]*Token refreshed[^]*200/, TIMELINE);
    await window.sees(/new access token[^]*Bearer \(hidden\)[^]*Expires\s+20[^]*Scopes\s+users:/, ENTRY);
    await window.audit('oauth-refresh');
    await noteTokens();
  });

  await t.test('sends again and broken, and hands out no token', async () => {
    await window.click('Copy as curl');
    await window.sees('VALENCE_ACCESS_TOKEN');
    const curl = await window.clipboard();
    const env = { VALENCE_ACCESS_TOKEN: (await storedTokens(account)).access_token };
    assert.equal((await json(account.run('sh', ['-c', curl], { env }))).UniqueName, 'learner');

    await window.click('Send again');
    await window.sees('The server answered 200');
    await window.click('Send broken');
    await window.click('Wrong token');
    await window.click('Send');
    await window.sees(/401[^]*one character of the token was changed/, ENTRY);
    assert.equal((await sandbox.state()).refreshes, 1);

    const path = join(account.home, 'all.har');
    const [entries] = await window.invoke('history_after', { after: 0 });
    const ids = entries.filter(({ method }) => method).map(({ id }) => id);
    await window.invoke('history_export', { ids, withSignatures: true, path });
    const har = readFileSync(path, 'utf8');
    assert.ok((await validateHar(JSON.parse(har))).log.entries.length > 10);
    assert.deepEqual([leaksIn(har + curl), filesHolding(account.home, secrets)], [[], []]);
  });

  await t.test(
    'stays signed in through an edit, and signs in again once the tokens are revoked',
    async () => {
      await window.go('Sam Sandbox');
      await window.click('Edit');
      assert.equal(await window.value('Client secret'), '');
      await window.fill('Name', 'Renamed');
      await window.click('Save');
      await window.sees(/Renamed[^]*Signed in as Sam Sandbox/, 'main');

      await window.go('Console');
      await sandbox.control({ revoke_tokens: true });
      await sendFromConsole(window, WHOAMI, 'sign-in has ended');
      await signInThroughWindow(window, 'Sign in again');
      await sendFromConsole(window, WHOAMI, '"UniqueName"');
    },
  );

  await t.test('stores the new token if the window is closed during a refresh', async () => {
    await sandbox.control({ expire_tokens: true, reset_counters: true, latency_ms: 3000 });
    await window.click('Send');
    await until('the refresh', async () => (await sandbox.state()).refreshes === 1);
    await window.press('alt+F4');
    await until('the window to close', async () => (await windowsTitled(account, TITLE)).length === 0);
    await sandbox.control({ latency_ms: 0 });
    assert.equal(await whoami(account), 'learner');
    assert.equal((await sandbox.state()).refreshes, 1);
  });
});

test('an institution file shows both hosts first, and a browser’s last address is pasted', async (t) => {
  const { account: administrator, sandbox } = await withOAuthProfile(t);
  const account = await newAccount(t, { keychain: true, display: true });
  const login = sandbox.url.replace('127.0.0.1', 'localhost');
  const file = await json(administrator.valence(['profile', 'export']));
  for (const name of ['auth_url', 'token_url']) file[name] = file[name].replace(sandbox.url, login);
  writeFileSync(join(account.home, 'campus.json'), JSON.stringify(file));

  const window = await openWindow(account);
  await openProfileForm(window);
  await window.click('Open an institution file');
  await window.answerFileDialog('Open an institution file', join(account.home, 'campus.json'));
  const notice = `You log in at ${login}, and ${sandbox.url} then gets access`;
  await window.sees(notice, 'dialog');
  await window.audit('oauth-hosts');
  await window.click('Cancel');
  await window.seesNo(notice);
  assert.deepEqual(await windowsTitled(account, LOGIN_TITLE), []);

  await window.click('Sign in with my browser');
  await window.sees(notice, 'dialog');
  assert.deepEqual(window.visited(), []);
  await window.click('Continue');
  const callback = await logIn(await until('the browser', () => window.visited()[0]));
  await window.sees('Paste that page’s address here');
  await window.audit('oauth-browser');
  await window.click('Paste the result');
  await window.fill('Address', sandbox.oauth.callback);
  await window.click('Finish');
  await window.sees('it has no code', 'dialog');
  assert.equal((await profiles(account))[0].account, null);
  await window.fill('Address', ` ${callback} `);
  await window.click('Finish');
  await window.sees('Updated');
  assert.equal(await whoami(account), 'learner');
});
