// The sandbox LMS as a process of its own, and its controls.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { BIN, startFor } from './programs.js';

/** The controls of the sandbox at `url`. */
export function controls(url) {
  const get = async (path) => (await fetch(url + path)).json();
  return {
    async control(changes) {
      const headers = { 'content-type': 'application/json' };
      const reply = await fetch(`${url}/sandbox/control`, {
        method: 'POST',
        headers,
        body: JSON.stringify(changes),
      });
      assert.ok(reply.ok, await reply.text());
    },
    state: () => get('/sandbox/state'),
    truth: (query = '') => get(`/sandbox/truth${query}`),
  };
}

/** Runs `valence sandbox` until the test ends. The result has its `--json` line's fields. */
export async function startSandbox(t, args = ['--port', '0']) {
  const server = startFor(t, join(BIN, 'valence'), ['sandbox', '--json', ...args]);
  const info = JSON.parse(await server.firstLine());
  /** The variables that stand in for a profile; with `null`, nobody is signed in. */
  const env = (user = info.users[0]) => ({
    VALENCE_HOST: info.url,
    VALENCE_APP_ID: info.app_id,
    VALENCE_APP_KEY: info.app_key,
    ...(user && { VALENCE_USER_ID: user.user_id, VALENCE_USER_KEY: user.user_key }),
  });
  return { ...info, ...controls(info.url), env, stop: server.stop, pid: server.pid };
}

/** Does what a person's browser would with a sign-in address, and returns the callback it is sent to. */
export async function logIn(signInUrl, username = 'learner') {
  const cookies = new Map();
  const { origin } = new URL(signInUrl);
  let [url, form] = [signInUrl, undefined];
  for (let hops = 0; hops < 10; hops += 1) {
    const reply = await fetch(url, {
      method: form ? 'POST' : 'GET',
      body: form && new URLSearchParams(form),
      headers: { cookie: [...cookies].map((pair) => pair.join('=')).join('; ') },
      redirect: 'manual',
    });
    for (const cookie of reply.headers.getSetCookie()) cookies.set(...cookie.split(';')[0].split('='));
    const [location, page] = [reply.headers.get('location'), await reply.text()];
    if (location) {
      [url, form] = [new URL(location, url).href, undefined];
      if (new URL(url).origin !== origin) return location;
    } else {
      assert.equal(reply.status, 200, page);
      form = page.includes('name="password"') ? { username, password: 'sandbox' } : { decision: 'allow' };
    }
  }
  throw new Error('The sign-in never reached its callback');
}

/** Gives `account` a profile for `sandbox`, as `valence profile add` does. */
export async function addProfile(account, sandbox, name = 'Campus') {
  const args = ['--host', sandbox.url, '--app-id', sandbox.app_id, '--callback', sandbox.callback];
  const added = await account.valence(['profile', 'add', name, ...args], {
    env: { VALENCE_APP_KEY: sandbox.app_key },
  });
  assert.equal(added.status, 0, added.stderr);
}

/** Signs the default profile in with `valence login`, and returns the callback that was used. */
export async function signIn(account, username) {
  const login = account.startValence(['login', '--no-browser']);
  const callback = await logIn(await login.firstLine(), username);
  login.stdin.end(`${callback}\n`);
  const { status, stderr } = await login.ended;
  assert.equal(status, 0, stderr);
  return callback;
}

/** A Valence signature, by the specification's rule and none of the product's code. */
export const sign = (key, text) => createHmac('sha256', key).update(text).digest('base64url');

/** A GET of `target` as one of the sandbox's users. */
export function signedUrl(sandbox, target, user = sandbox.users[0]) {
  const url = new URL(target, sandbox.url);
  const time = Math.floor(Date.now() / 1000);
  const base = `GET&${url.pathname.toLowerCase()}&${time}`;
  const signed = {
    x_a: sandbox.app_id,
    x_b: user.user_id,
    x_c: sign(sandbox.app_key, base),
    x_d: sign(user.user_key, base),
    x_t: time,
  };
  for (const pair of Object.entries(signed)) url.searchParams.set(...pair);
  return url.href;
}
