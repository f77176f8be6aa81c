// Things that do not answer, or do not stop. The waits are the product's real ones, so the tests share them.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { fails, profiles, signedIn, standingIn, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { BIN, until } from '../support/programs.js';
import { logIn } from '../support/sandbox.js';
import { serve } from '../support/servers.js';

const ADD = ['profile', 'add', 'New', '--host', 'learn.example.edu', '--app-id', 'App'];

const lock = (account) =>
  account.dbus(
    'org.freedesktop.secrets',
    '/org/freedesktop/secrets',
    'org.freedesktop.Secret.Service.Lock',
    'array:objpath:/org/freedesktop/secrets/collection/login',
  );

async function restartUnlocked(account) {
  await account.keychain.stop();
  await account.startKeychain();
}

/** Whatever needs a key fails with `message`, and whatever does not still works. */
async function withoutKeys(account, sandbox, message) {
  const [doctor] = await Promise.all([
    account.valence(['doctor', '--profile', 'Campus']),
    fails(account.valence(['api', WHOAMI, '--profile', 'Campus']), 1, message),
    fails(account.valence(['login', '--no-browser', '--profile', 'Campus']), 1, message),
    fails(account.valence(ADD, { env: { VALENCE_APP_KEY: 'Key' } }), 1, message),
    succeeds(account.valence(['api', WHOAMI], { env: sandbox.env() })),
  ]);
  assert.match(/^FAILED +Keychain +(.*)/m.exec(doctor.stdout)[1], message);
  assert.deepEqual(
    (await profiles(account)).map(({ name }) => name),
    ['Campus'],
  );
}

describe('silence', { concurrency: true }, () => {
  it('a locked keychain is named, and the sign-in is there once it is unlocked', async (t) => {
    const { account, sandbox } = await signedIn(t);
    await lock(account);
    await withoutKeys(account, sandbox, /keychain is locked\. Unlock it/);
    await restartUnlocked(account);
    assert.equal(await whoami(account), 'learner');
  });

  it('a keychain that locks during a sign-in keeps the earlier one', async (t) => {
    const { account } = await signedIn(t);
    const login = account.startValence(['login', '--no-browser']);
    const callback = await logIn(await login.firstLine(), 'learner2');
    await lock(account);
    login.stdin.end(callback);
    await fails(login.ended, 1, /keychain is locked/);
    await restartUnlocked(account);
    assert.equal(await whoami(account), 'learner');
  });

  it('a keychain that restarts during a sign-in is found again', async (t) => {
    const { account } = await signedIn(t);
    const login = account.startValence(['login', '--no-browser']);
    const callback = await logIn(await login.firstLine(), 'learner2');
    await restartUnlocked(account);
    login.stdin.end(callback);
    await succeeds(login.ended);
    assert.equal(await whoami(account), 'learner2');
  });

  it('with the keychain locked, no key is stranded by logout or remove', async (t) => {
    const { account } = await signedIn(t);
    await lock(account);
    await fails(account.valence(['logout']), 1, /key is still in the keychain/);
    await fails(account.valence(['profile', 'remove', 'Campus']), 1, /keychain is locked/);
    await restartUnlocked(account);
    await succeeds(account.valence(['profile', 'remove', 'Campus']));
    assert.deepEqual(await account.secrets(), []);
  });

  it('a keychain that never answers is given up on', async (t) => {
    const { account, sandbox } = await signedIn(t);
    process.kill(account.keychain.pid, 'SIGSTOP');
    await withoutKeys(account, sandbox, /keychain did not answer/);
    await restartUnlocked(account);
    assert.equal(await whoami(account), 'learner');
  });

  it('a stalled connection times out, and a write on it is not repeated', async (t) => {
    const { sandbox, valence } = await standingIn(t);
    const halfway = await serve(t, (_, reply) => reply.write('{"Items": ['));
    const mute = await serve(t, () => {});
    await Promise.all([
      fails(valence(['api', '/d2l/api/sandbox/stall']), 1, /Timed out.*30 seconds/),
      fails(valence(['api', '/d2l/api/sandbox/stall', '-d', '{}']), 1, /may or may not have been made/),
      fails(valence(['api', '/x'], { env: { VALENCE_HOST: halfway.url } }), 1, /Timed out/),
      fails(valence(['login', '--no-browser'], { env: { VALENCE_HOST: mute.url } }), 1, /Timed out/),
    ]);
    assert.equal((await sandbox.state()).calls, 2);
  });

  it('a body that never ends is given up on', async (t) => {
    const { valence } = await standingIn(t);
    for (const flags of [[], ['--paginate']]) {
      await fails(valence(['api', '/d2l/api/sandbox/endless', ...flags]), 1, /limit of 128 MB/);
    }
    const drip = await serve(t, (_, reply) => {
      const timer = setInterval(() => reply.write(' '), 100);
      reply.writeHead(400).on('close', () => clearInterval(timer));
    });
    await fails(valence(['api', '/x'], { env: { VALENCE_HOST: drip.url } }), 1, /HTTP 400/);
  });

  it('a download that is interrupted leaves no part of a file', async (t) => {
    const { account, sandbox } = await standingIn(t);
    const { url } = await serve(t, (_, reply) => reply.write('the start'));
    const env = { ...sandbox.env(), VALENCE_HOST: url };
    const saved = () => readdirSync(account.home).filter((name) => !['.local', 'run'].includes(name));
    for (const [signal, status] of [
      ['SIGHUP', 129],
      ['SIGINT', 130],
      ['SIGTERM', 143],
    ]) {
      const download = account.startValence(['api', '/x', '-o', 'file'], { env });
      await until('the download to start', () => saved().length > 0 && listens(download));
      await download.stop(signal);
      assert.deepEqual([(await download.ended).status, saved()], [status, []]);
    }
  });

  it('under nohup, a download outlives its terminal', async (t) => {
    const { account, sandbox } = await standingIn(t);
    let open;
    const { url } = await serve(t, (_, reply) => (open = reply).write('the start'));
    const download = account.start('nohup', [join(BIN, 'valence'), 'api', '/x', '-o', 'file'], {
      env: { ...sandbox.env(), VALENCE_HOST: url },
    });
    await until('the download to start', () => open && listens(download, 0x4002));
    process.kill(download.pid, 'SIGHUP');
    open.end(', the end');
    await succeeds(download.ended);
    assert.equal(readFileSync(join(account.home, 'file'), 'utf8'), 'the start, the end');
  });

  it('Ctrl-C ends a command that is waiting for its input', async (t) => {
    const { account, sandbox } = await standingIn(t);
    const waiting = account.startValence(['api', '/x', '-d', '@-'], { env: sandbox.env() });
    // More than a pipe holds, so once this is written the command is reading.
    await new Promise((done) => waiting.stdin.write(' '.repeat(1_000_000), done));
    await until('it to listen for signals', () => listens(waiting));
    await waiting.stop('SIGINT');
    assert.equal((await waiting.ended).status, 130);
  });
});

/** Whether a program has handlers for SIGHUP, SIGINT and SIGTERM, or for those in `mask`. */
function listens({ pid }, mask = 0x4003) {
  const [, caught] = /SigCgt:\s*\w+(\w{4})/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return (parseInt(caught, 16) & mask) === mask;
}
