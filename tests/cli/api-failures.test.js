// `valence api` when the request or the reply is bad.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, signedIn, standingIn, WHOAMI, whoami } from '../support/checks.js';
import { signIn } from '../support/sandbox.js';
import { freePort, serve } from '../support/servers.js';

test('a wrong clock is corrected once, and remembered', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const statuses = async (changes) => {
    await sandbox.control({ ...changes, reset_counters: true });
    assert.equal(await whoami(account), 'learner');
    return (await sandbox.state()).recent.map((call) => call.status);
  };
  assert.deepEqual(await statuses({ clock_offset: 3600 }), [403, 200]);
  assert.deepEqual(await statuses({}), [200]);
  assert.deepEqual(await statuses({ clock_offset: 0 }), [403, 200]);
  assert.deepEqual(await statuses({}), [200]);
});

test('a server that refuses every time is asked only twice', async (t) => {
  const { valence } = await standingIn(t);
  let calls = 0;
  const { url } = await serve(t, (_, reply) => {
    reply.writeHead(403).end(`Timestamp out of range\r\n${1_000_000_000 * (calls += 1)}`);
  });
  await fails(valence(['api', '/x'], { env: { VALENCE_HOST: url } }), 1, /too far from the server's clock/);
  assert.equal(calls, 2);
});

test('a token that has ended asks for a sign-in, and "not permitted" does not', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const endings = [
    [{ expire_tokens: true }, /has expired.*valence login/],
    [{ revoke_tokens: true }, /revoked.*valence login/],
    [{ reset_password: 'learner' }, /revoked.*valence login/],
  ];
  for (const [change, message] of endings) {
    await sandbox.control(change);
    await fails(account.valence(['api', WHOAMI]), 3, message);
    await fails(account.valence(['api', WHOAMI, '--paginate']), 3, message);
    await signIn(account);
  }
  await sandbox.control({ fail: { status: 403, count: 1 } });
  const { stderr } = await fails(account.valence(['api', WHOAMI]), 1, /Not permitted/);
  assert.doesNotMatch(stderr, /sign in|login/i);
  assert.equal(await whoami(account), 'learner');
});

test('a mistake in the request is named before anything is sent', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  let strays = 0;
  const elsewhere = await serve(t, (_, reply) => reply.end(`${(strays += 1)}`));
  const mistakes = [
    [[WHOAMI, '-d', '{"a":\n 1,}'], 2, /not valid JSON.*line 2 column 4/],
    [[WHOAMI, '-d', ''], 2, /not valid JSON/],
    [[WHOAMI, '-d', '@missing.json'], 1, /Could not read missing.json/],
    [[WHOAMI, '-d', '@/dev/zero'], 1, /larger than the limit of 128 MB/],
    [[WHOAMI, '-d', '{}', '-o', 'missing/reply'], 1, /folder does not exist, so nothing was sent/],
    [[WHOAMI, '-X', 'GET ME'], 2, /not an HTTP method/],
    [[''], 2, /path is empty/],
    [['/d2l/api/100%'], 2, /%25/],
    [['/d2l/api/a\r\nHost: b'], 2, /line break/],
    [['/d2l/api/le/1.80/{orgUnitId}/news/'], 2, /placeholder \{orgUnitId\}/],
    [[`/${'a'.repeat(20_000)}`], 2, /longer than the limit/],
    [[`${elsewhere.url}/d2l/api/versions/`], 2, /Only addresses on/],
    [[`//127.0.0.1:${elsewhere.port}/d2l/api/versions/`], 2, /Only addresses on/],
  ];
  for (const [args, status, message] of mistakes) {
    assert.equal((await fails(valence(['api', ...args]), status, message)).stdout, '');
  }
  assert.deepEqual([(await sandbox.state()).calls, strays], [0, 0]);
});

test('a bad reply gets a clear result, and never replaces a saved file', async (t) => {
  const { account, valence } = await standingIn(t);
  const replies = [
    ['/d2l/api/lp/1.50/nothing', /Not found.*HTTP 404/, ''],
    ['/d2l/api/sandbox/html-error', /HTTP 500.*HTML page/, '<'],
    ['/d2l/api/sandbox/cut-off', /cut off after 32 bytes/, '{"Items":[{"Id":1}'],
    ['/d2l/api/sandbox/loop', /loop/, ''],
  ];
  const file = join(account.home, 'kept');
  writeFileSync(file, 'earlier');
  for (const [path, message, start] of replies) {
    assert.ok((await fails(valence(['api', path]), 1, message)).stdout.startsWith(start), path);
    await fails(valence(['api', path, '-o', file]), 1, message);
  }
  assert.equal(readFileSync(file, 'utf8'), 'earlier');
  assert.deepEqual(readdirSync(account.home).sort(), ['.local', 'kept', 'run']);
});

test('a web page in place of the API is called what it is', async (t) => {
  const { valence } = await standingIn(t);
  const { url } = await serve(t, (_, reply) => reply.end('<html><title>Guest Wi-Fi</title>'));
  await fails(valence(['api', WHOAMI], { env: { VALENCE_HOST: url } }), 1, /web page instead of data/);
});

test('a proxy that is down is named with its variable, and without its password', async (t) => {
  const { valence } = await standingIn(t);
  const proxy = `127.0.0.1:${await freePort(t)}`;
  const env = { VALENCE_HOST: 'https://lms.invalid', https_proxy: `http://sam:Word0123@${proxy}` };
  const said = new RegExp(`lms.invalid through the proxy ${proxy} \\(Connection refused\\).*in https_proxy`);
  assert.doesNotMatch((await fails(valence(['api', '/x'], { env }), 1, said)).stderr, /Word0123/);
});
