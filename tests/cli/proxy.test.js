// An LMS that only a proxy can reach. Its name goes to the proxy, and is never looked up.
import assert from 'node:assert/strict';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, profiles, succeeds, whoami } from '../support/checks.js';
import { until } from '../support/programs.js';
import { addProfile, logIn, startSandbox } from '../support/sandbox.js';
import { behindTls, freePort, proxyTo } from '../support/servers.js';

const LMS = 'https://lms.invalid';

async function campus(t) {
  const [account, sandbox] = [await newAccount(t, { keychain: true }), await startSandbox(t)];
  const front = await behindTls(t, sandbox);
  const down = `127.0.0.1:${await freePort(t)}`;
  Object.assign(account.env, { SSL_CERT_FILE: front.authority, HTTPS_PROXY: down });
  await addProfile(account, { ...sandbox, url: LMS });
  const setProxy = (...args) => account.valence(['profile', 'proxy', 'Campus', ...args]);
  return { account, sandbox, down, setProxy, proxy: await proxyTo(t, front.url) };
}

test("a profile's proxy outranks the variable, for signing in, calls and doctor", async (t) => {
  const { account, sandbox, down, setProxy, proxy } = await campus(t);
  const host = async () =>
    /^(\w+) +Host +(.*)/
      .exec((await account.valence(['doctor'])).stdout)
      .slice(1)
      .join(': ');
  assert.match(await host(), new RegExp(`^FAILED: .*through the proxy ${down} .*in HTTPS_PROXY`));

  await succeeds(setProxy(proxy.address));
  const login = account.startValence(['login', '--no-browser']);
  login.stdin.end(await logIn((await login.firstLine()).replace(LMS, sandbox.url)));
  assert.doesNotMatch((await succeeds(login.ended)).stderr, /warning/);
  assert.equal(await whoami(account), 'learner');
  assert.match(await host(), /^ok: /);
  assert.deepEqual([...new Set(proxy.asked)], ['lms.invalid:443']);

  await succeeds(setProxy(down));
  assert.match(await host(), /^FAILED: .*Check the proxy in the profile/);
  await succeeds(setProxy('--unset'));
  assert.match(await host(), /in HTTPS_PROXY/);
});

test('a check that fails before sign-in warns, and the browser is still waited for', async (t) => {
  const { account, sandbox, setProxy, proxy } = await campus(t);
  const login = account.startValence(['login', '--no-browser']);
  await until('the check to end', () => login.stderr.includes('Log in at that address'));
  assert.match(
    login.stderr,
    /^warning: Could not reach lms.invalid through the proxy.*may still get through/,
  );
  await succeeds(setProxy(proxy.address));
  login.stdin.end(await logIn((await login.firstLine()).replace(LMS, sandbox.url)));
  await succeeds(login.ended);
  assert.equal(await whoami(account), 'learner');
});

test('a proxy is read however it is typed, and one that cannot work is refused', async (t) => {
  const { account, setProxy } = await campus(t);
  for (const typed of ['proxy.invalid:8080', ' "HTTP://Proxy.Invalid:8080/" ']) {
    assert.equal((await succeeds(setProxy(typed))).stdout, 'http://proxy.invalid:8080\n');
  }
  for (const [typed, why] of [
    ['sam:Word0123@proxy.invalid:8080', /user name or password.*HTTPS_PROXY/],
    ['socks5://proxy.invalid:1080', /Only an HTTP proxy/],
    ['http://proxy.invalid/campus.pac', /PAC file/],
    ['proxy.invalid:port', /host and port/],
  ]) {
    assert.doesNotMatch((await fails(setProxy(typed), 2, why)).stderr, /Word0123/);
  }
  assert.equal((await succeeds(setProxy())).stdout, 'http://proxy.invalid:8080\n');
  assert.equal((await profiles(account))[0].proxy, 'http://proxy.invalid:8080/');
});
