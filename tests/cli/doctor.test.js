import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { signedIn, standingIn, succeeds } from '../support/checks.js';
import { serve } from '../support/servers.js';

/** The exit status, and each check's line by its name. */
async function doctor(account, env) {
  const { status, stdout } = await account.valence(['doctor'], { env });
  const lines = [...stdout.matchAll(/^(\w+) +(\w+) +(.*)$/gm)];
  assert.deepEqual(
    lines.map((line) => line[2]),
    ['Host', 'TLS', 'Clock', 'Keychain', 'Scheme', 'Login', 'Token'],
  );
  return { status, ...Object.fromEntries(lines.map(([, mark, name, text]) => [name, `${mark}: ${text}`])) };
}

async function handleScheme(account, entry) {
  const [applications, kind] = [
    join(account.home, '.local/share/applications'),
    'x-scheme-handler/valence-desktop',
  ];
  for (const folder of [applications, join(account.home, '.config')]) mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(applications, entry),
    `[Desktop Entry]\nType=Application\nExec=true\nMimeType=${kind}\n`,
  );
  await succeeds(account.run('xdg-mime', ['default', entry, kind]));
}

test('doctor finds nothing wrong with a working profile, and leaves nothing in the keychain', async (t) => {
  const { account } = await signedIn(t);
  await handleScheme(account, 'valence-desktop.desktop');
  const { status, ...checks } = await doctor(account);
  assert.equal(status, 0);
  for (const line of Object.values(checks)) assert.match(line, /^ok: /);
  assert.match(checks.Token, /Sam Sandbox/);
  assert.equal((await account.secrets()).length, 2);
  const { stdout } = await succeeds(account.valence(['doctor', '--json']));
  assert.deepEqual(
    JSON.parse(stdout).map((check) => check.health),
    Array(7).fill('ok'),
  );
});

test('doctor names each fault and its fix', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const finds = async (name, line, status, env) => {
    const found = await doctor(account, env);
    assert.match(found[name], line);
    assert.equal(found.status, status);
  };
  await finds('Scheme', /^warning: Nothing opens.*Start the Valence Desktop window/, 0, {
    XDG_DATA_DIRS: account.home,
  });
  await handleScheme(account, 'other.desktop');
  await finds('Scheme', /^warning: .*another application, other.desktop/, 0);
  await sandbox.control({ clock_offset: 7230 });
  await finds('Clock', /^warning: .*72\d\d s behind.*automatic time/, 0);
  await finds('Keychain', /^FAILED: No keychain.*Start one/, 1, {
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${account.home}/none`,
  });
  await sandbox.control({ trusted_url: 'other://callback' });
  await finds('Login', /^warning: .*different Trusted URL/, 0);
  await sandbox.control({ trusted_url: null, app_enabled: false });
  await finds('Login', /^FAILED: .*not authorized.*enable it/, 1);
  await sandbox.control({ app_enabled: true, expire_tokens: true });
  await finds('Token', /^FAILED: .*expired.*valence login/, 3);
  await succeeds(account.run('secret-tool', ['clear', 'service', 'valence-desktop']));
  await finds('Keychain', /^FAILED: The App Key of “Campus” is not in the keychain.*valence profile/, 1);
  await sandbox.stop();
  await finds('Host', /^FAILED: Could not reach.*Check your connection/, 1);
});

test('doctor needs no keychain under the variables, and notices a host that is no LMS', async (t) => {
  const { account, sandbox } = await standingIn(t);
  const healthy = await doctor(account, sandbox.env());
  assert.deepEqual([healthy.status, healthy.Token], [0, 'ok: Signed in as Sam Sandbox.']);
  const { url } = await serve(t, (_, reply) => reply.writeHead(404).end());
  const { Host } = await doctor(account, { ...sandbox.env(), VALENCE_HOST: url });
  assert.match(Host, /^FAILED: .*does not answer like Brightspace/);
});

test('doctor does not pass a login page that fails', async (t) => {
  const { account, sandbox } = await standingIn(t);
  let answer;
  const { url } = await serve(t, async (request, reply) => {
    if (!request.url.startsWith('/d2l/api/')) return answer(reply);
    reply.end(await (await fetch(sandbox.url + request.url)).text());
  });
  for (const [given, line] of [
    [(reply) => reply.writeHead(500).end(), /^FAILED: The login page answers HTTP 500/],
    [(reply) => reply.writeHead(302, { location: '/d2l/login' }).end(), /^FAILED: .*loop/],
    [(reply) => reply.destroy(), /^FAILED: .*cut off/],
    [(reply) => reply.writeHead(403).end('Blocked'), /^warning: .*HTTP 403.*only browsers/],
  ]) {
    answer = given;
    assert.match((await doctor(account, { ...sandbox.env(null), VALENCE_HOST: url })).Login, line);
  }
});

test('doctor with no profile checks what it can', async (t) => {
  const { status, Host, Keychain } = await doctor(await newAccount(t));
  assert.equal(status, 3);
  assert.match(Host, /valence profile add/);
  assert.match(Keychain, /^warning: No keychain/);
});
