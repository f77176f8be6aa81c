import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { filesHolding, signedIn, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { until } from '../support/programs.js';
import { logIn, startSandbox } from '../support/sandbox.js';

test('after a full run, no key is in any file or in anything that was printed', async (t) => {
  const [account, sandbox] = [await newAccount(t, { keychain: true }), await startSandbox(t)];
  const keys = [sandbox.app_key, sandbox.users[0].user_key];
  let printed = '';
  const ends = async (status, running) => {
    const result = await running;
    assert.equal(result.status, status, result.stderr);
    printed += result.stdout + result.stderr;
  };
  const valence = (status, args, env) => ends(status, account.valence(args, { env }));
  const login = async (status, spoil) => {
    const running = account.startValence(['login', '--no-browser']);
    const callback = await logIn(await running.firstLine());
    keys.push(new URL(callback).searchParams.get('x_b'));
    running.stdin.end(spoil(callback));
    await ends(status, running.ended);
  };

  await valence(0, ['demo']);
  const adding = ['profile', 'add', 'Campus', '--host', sandbox.url, '--app-id', sandbox.app_id];
  await valence(2, adding, { VALENCE_APP_KEY: `${sandbox.app_key}!` });
  await valence(0, adding, { VALENCE_APP_KEY: sandbox.app_key });
  await login(1, (callback) => callback.replace('x_c=', 'x_c=A'));
  await login(1, (callback) => callback.replace('x_a=', 'x_a=!'));
  await login(1, (callback) => callback.replace('x_state=', 'x_state=0'));
  await login(0, (callback) => callback);
  await sandbox.control({ clock_offset: 3600 });
  await valence(0, ['api', WHOAMI, '--explain']);
  await valence(0, ['api', WHOAMI, '--explain'], sandbox.env());
  await valence(1, ['api', '/d2l/api/sandbox/html-error', '--explain']);
  for (const args of [['doctor'], ['doctor', '--json'], ['profile', 'list'], ['profile', 'list', '--json']]) {
    await valence(0, args);
  }
  // Even a key that is sent by mistake, and that the server repeats, stays out of the history.
  const careless = ['api', `/d2l/api/sandbox/echo/x?key=${keys.at(-1)}`, '-d', JSON.stringify(keys[0])];
  printed += (await succeeds(account.valence([...careless, '--explain']))).stderr;
  await sandbox.control({ revoke_tokens: true });
  await valence(3, ['api', WHOAMI, '--explain']);

  assert.deepEqual(
    keys.filter((key) => printed.includes(key)),
    [],
  );
  assert.deepEqual(filesHolding(account.home, keys), []);
  // The search can find things: the App ID is not secret, and an exported file is meant to hold the key.
  assert.ok(printed.includes(sandbox.app_id) && filesHolding(account.data, [sandbox.app_id]).length > 0);
  await valence(0, ['profile', 'export', 'Campus', 'campus.json']);
  assert.deepEqual(filesHolding(account.home, keys), [join(account.home, 'campus.json')]);
});

test('a call reads its keys in one session with the keychain, and they cross the bus encrypted', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const capture = join(account.home, 'bus');
  account.start('sh', ['-c', 'exec dbus-monitor --binary > bus']);
  const heard = (mark) =>
    until('the monitor', async () => {
      await account.run('dbus-send', ['/', `org.example.${mark}`]);
      return readFileSync(capture, 'latin1').includes(mark);
    });
  await heard('Before');
  assert.equal(await whoami(account), 'learner');
  await heard('After');
  const count = (text) => readFileSync(capture, 'latin1').split(text).length - 1;
  const texts = [
    'OpenSession',
    'dh-ietf1024-sha256-aes128-cbc-pkcs7',
    'GetSecret',
    sandbox.app_key,
    'user_key',
  ];
  assert.deepEqual(texts.map(count), [1, 1, 2, 0, 0]);
});
