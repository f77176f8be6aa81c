// Each way that a sign-in fails has a message of its own, and leaves the working sign-in as it was.
import assert from 'node:assert/strict';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, signedIn, sql, succeeds, whoami } from '../support/checks.js';
import { until } from '../support/programs.js';
import { addProfile, logIn, sign, signIn, startSandbox } from '../support/sandbox.js';
import { behindTls, serve } from '../support/servers.js';

const LOGIN = ['login', '--no-browser', '--yes'];

/** `callback` with some parameters changed; `null` takes one out. */
function altered(callback, changes) {
  const url = new URL(callback);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  return url.href;
}

test('a failed sign-in', async (t) => {
  const { account, sandbox, callback: used } = await signedIn(t);
  const secrets = (await account.secrets()).sort();
  const messages = new Set();

  const failure = (name, message, attempt) =>
    t.test(name, async () => {
      const { stderr } = await fails(attempt(), 1, message);
      const last = stderr.trim().split('\n').at(-1);
      assert.ok(!messages.has(last), `Another failure also says: ${last}`);
      messages.add(last);
      await sandbox.control({ app_enabled: true, trusted_url: null });
      assert.deepEqual((await account.secrets()).sort(), secrets);
      assert.equal(await whoami(account), 'learner');
    });
  /** Pastes what `change` makes of a good callback for another person. */
  const pasting = (change) => async () => {
    const login = account.startValence(LOGIN);
    login.stdin.end(`${await change(await logIn(await login.firstLine(), 'learner2'))}\n`);
    return login.ended;
  };
  const after = (changes) => () => sandbox.control(changes).then(() => account.valence(LOGIN));
  const under = (env) => account.valence(LOGIN, { env: { ...sandbox.env(null), ...env } });

  await failure('timeout', /timed out after 10 minutes/, async () => {
    const login = account.startValence(LOGIN);
    await login.firstLine();
    await sql(account, `UPDATE sign_ins SET started = started - 601 WHERE status = 'pending'`);
    return login.ended;
  });
  await failure(
    'Trusted URL mismatch',
    /different Trusted URL.*exactly valence-desktop:\/\/auth\/callback,/,
    after({ trusted_url: 'valence-desktop://auth/callback/' }),
  );
  await failure('app disabled', /not authorized on this LMS.*administrator/, after({ app_enabled: false }));
  await failure('wrong App Key', /Check the App ID and App Key/, () => under({ VALENCE_APP_KEY: 'wrong' }));
  await failure('not an LMS', /no Brightspace sign-in/, async () => {
    const { url } = await serve(t, (_, reply) => reply.writeHead(404).end());
    return under({ VALENCE_HOST: url });
  });
  await failure('no keychain', /No keychain is available/, () =>
    account.valence(LOGIN, { env: { DBUS_SESSION_BUS_ADDRESS: `unix:path=${account.home}/no-bus` } }),
  );
  await failure(
    'forged',
    /signature is wrong.*forged/,
    pasting((callback) => altered(callback, { x_b: 'AnotherKey_0123456789a' })),
  );
  await failure(
    'made up by someone who has the App Key',
    /does not accept the keys in that callback/,
    pasting((callback) => {
      const x_c = sign(sandbox.app_key, 'MadeUpId&MadeUpKey');
      return altered(callback, { x_a: 'MadeUpId', x_b: 'MadeUpKey', x_c });
    }),
  );
  await failure(
    'replayed',
    /already been used/,
    pasting(() => used),
  );
  await failure(
    'unsolicited',
    /belongs to a different sign-in/,
    pasting((callback) => altered(callback, { x_state: 'f'.repeat(32) })),
  );
  await failure(
    'cut short',
    /has no x_c/,
    pasting((callback) => altered(callback, { x_c: null })),
  );
  await failure(
    'far too long',
    /longer than 8192 bytes/,
    pasting(() => 'x'.repeat(10_000)),
  );
  await failure('overtaken by another sign-in', /was cancelled/, async () => {
    const first = account.startValence(LOGIN);
    await first.firstLine();
    await account.startValence(LOGIN).firstLine();
    return first.ended;
  });
});

test('no network', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sandbox.stop();
  await fails(account.valence(LOGIN), 1, /Could not reach 127.0.0.1:\d+.*Check your connection/);
  await startSandbox(t, ['--port', new URL(sandbox.url).port]);
  assert.equal(await whoami(account), 'learner');
});

test('a bad certificate', async (t) => {
  const [account, sandbox] = [await newAccount(t, { keychain: true }), await startSandbox(t)];
  const front = await behindTls(t, sandbox);
  const env = { SSL_CERT_FILE: front.authority };
  await addProfile(account, { ...sandbox, url: front.url });
  const trusting = account.startValence(LOGIN, { env });
  trusting.stdin.end(await logIn((await trusting.firstLine()).replace(front.url, sandbox.url)));
  await succeeds(trusting.ended);

  const before = front.requests;
  await fails(account.valence(LOGIN), 1, /certificate of 127.0.0.1:\d+ could not be verified/);
  await fails(
    account.valence(['api', '/d2l/api/versions/']),
    1,
    /not from an authority this computer trusts/,
  );
  assert.match((await account.valence(['doctor'])).stdout, /^FAILED +TLS .*ask your IT service/m);
  assert.equal(front.requests, before);
  assert.equal(await whoami(account, [], { env }), 'learner');
});

test('a refused callback does not end the wait for the right one', async (t) => {
  const { account } = await signedIn(t);
  const login = account.startValence(LOGIN);
  const callback = await logIn(await login.firstLine(), 'learner2');
  login.stdin.write(`${altered(callback, { x_c: 'wrong' })}\n`);
  await until('the refusal', () => login.stderr.includes('forged'));
  login.stdin.end(callback);
  await succeeds(login.ended);
  assert.equal(await whoami(account), 'learner2');
  await signIn(account);
});
