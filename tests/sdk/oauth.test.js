// OAuth 2 against code that is not ours: Python's oauthlib as the server, and as the client.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { filesHolding, succeeds, whoami } from '../support/checks.js';
import { addOAuthProfile, storedTokens } from '../support/oauth.js';
import { PYTHON, startFor } from '../support/programs.js';
import { logIn, signIn, startSandbox } from '../support/sandbox.js';
import { freePort } from '../support/servers.js';

/** oauthlib refuses plain HTTP without this, even on loopback. */
const env = { OAUTHLIB_INSECURE_TRANSPORT: '1' };
/** What Windows keeps in one credential, which is written as UTF-16. */
const CREDENTIAL_BYTES = 2560;

async function withOauthlib(
  t,
  { callback = 'https://localhost:8574/back?tenant=1', length = 40, rotates = true },
) {
  const client = { client_id: 'outside-client', client_secret: 'Outside_Secret-0123456789', callback };
  const script = join(import.meta.dirname, 'authorization_server.py');
  const server = startFor(t, PYTHON, [script, ...Object.values(client), length, rotates], { env });
  const [account, url] = await Promise.all([newAccount(t, { keychain: true }), server.firstLine()]);
  const oauth = { ...client, auth_url: `${url}/authorize`, token_url: `${url}/token` };
  await succeeds(addOAuthProfile(account, { url, oauth }));
  return { account, endTokens: async () => (await fetch(`${url}/end-tokens`)).json() };
}

for (const rotates of [true, false]) {
  test(`we sign in to oauthlib and refresh twice, ${rotates ? 'with' : 'without'} new refresh tokens`, async (t) => {
    const { account, endTokens } = await withOauthlib(t, { rotates });
    await signIn(account);
    for (let round = 0; round < 2; round += 1) {
      await endTokens();
      assert.equal(await whoami(account), 'outsider');
    }
    const { grants, refresh_tokens } = await endTokens();
    assert.deepEqual(grants, ['authorization_code', 'refresh_token', 'refresh_token']);
    assert.deepEqual(refresh_tokens, [(await storedTokens(account)).refresh_token]);
  });
}

test('long tokens are kept in entries that Windows would take, and none is left over', async (t) => {
  const { account, endTokens } = await withOauthlib(t, { length: 4000 });
  await signIn(account);
  const count = (await account.secrets()).length;
  for (let round = 0; round < 3; round += 1) {
    await endTokens();
    assert.equal(await whoami(account), 'outsider');
    const sizes = (await account.secrets()).map((secret) => Buffer.byteLength(secret, 'utf16le'));
    assert.deepEqual([sizes.length, Math.max(...sizes)], [count, CREDENTIAL_BYTES]);
  }
  const { access_token, refresh_token } = await storedTokens(account);
  assert.deepEqual([access_token.length, refresh_token.length], [4000, 4000]);
  assert.deepEqual(filesHolding(account.home, [access_token.slice(0, 30), refresh_token.slice(0, 30)]), []);
  await succeeds(account.valence(['logout']));
  assert.equal((await account.secrets()).length, 1);
});

test('a redirect to a loopback address finishes the sign-in with no paste', async (t) => {
  const { account } = await withOauthlib(t, { callback: `http://127.0.0.1:${await freePort(t)}/back` });
  const login = account.startValence(['login', '--no-browser']);
  const page = await fetch(await login.firstLine());
  assert.match(await page.text(), /You are signed in/);
  await succeeds(login.ended);
  assert.equal(await whoami(account), 'outsider');
  assert.deepEqual(filesHolding(account.home, [new URL(page.url).searchParams.get('code')]), []);
});

test('oauthlib signs in to the sandbox, calls and refreshes', async (t) => {
  const { url, oauth } = await startSandbox(t);
  const script = join(import.meta.dirname, 'oauth_client.py');
  const app = startFor(t, PYTHON, [script, url, JSON.stringify(oauth)], { env });
  app.stdin.end(`${await logIn(await app.firstLine(), 'learner2')}\n`);
  const result = JSON.parse((await succeeds(app.ended)).stdout.split('\n')[1]);
  assert.deepEqual(result, { names: ['learner2', 'learner2'], second_use: 'invalid_grant', news: 403 });
});
