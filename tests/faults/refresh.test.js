// A refresh token is good once, whatever else is going on.
import assert from 'node:assert/strict';
import { text } from 'node:stream/consumers';
import test from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { newAccount } from '../support/account.js';
import { fails, json, profiles, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { addOAuthProfile, signedInWithOAuth, storedTokens, withOAuthProfile } from '../support/oauth.js';
import { until } from '../support/programs.js';
import { signIn, startSandbox } from '../support/sandbox.js';
import { serve } from '../support/servers.js';

/** Signs in with a token endpoint of the test's own, whose `answer(pass, response)` can be replaced. */
async function behindOwnEndpoint(t) {
  const [account, sandbox] = await Promise.all([newAccount(t, { keychain: true }), startSandbox(t)]);
  const endpoint = { requests: 0, answer: async (pass, response) => response.end(await pass()) };
  const { url } = await serve(t, async (request, response) => {
    endpoint.requests += 1;
    const [headers, body] = [{ authorization: request.headers.authorization }, await text(request)];
    const pass = async () => (await fetch(sandbox.oauth.token_url, { method: 'POST', headers, body })).text();
    await endpoint.answer(pass, response);
  });
  await succeeds(addOAuthProfile(account, { ...sandbox, oauth: { ...sandbox.oauth, token_url: url } }));
  await signIn(account);
  await sandbox.control({ expire_tokens: true });
  endpoint.requests = 0;
  return { account, sandbox, endpoint };
}

/** Has the endpoint spend the next refresh token and hold its answer until the result is called. */
function hold(endpoint) {
  const usual = endpoint.answer;
  let release;
  const released = new Promise((resolve) => (release = resolve));
  endpoint.answer = async (pass, response) => {
    endpoint.answer = usual;
    response.end((await Promise.all([pass(), released]))[0]);
  };
  return release;
}

test('eight processes that meet an ended token cause one refresh, and all succeed', async (t) => {
  const { account, sandbox, endpoint } = await behindOwnEndpoint(t);
  const release = hold(endpoint);
  const running = Array.from({ length: 8 }, () => whoami(account));
  const refused = async () => (await sandbox.state()).recent.filter(({ status }) => status === 401).length;
  await until('all eight to be refused', async () => (await refused()) === 8);
  release();
  assert.deepEqual(await Promise.all(running), Array(8).fill('learner'));
  assert.equal(await whoami(account), 'learner');
  assert.deepEqual([endpoint.requests, (await sandbox.state()).refreshes], [1, 1]);
});

test('the many calls of one command cause one refresh, and a write is made once', async (t) => {
  const { account, sandbox } = await signedInWithOAuth(t);
  await succeeds(account.valence(['due']));
  await sandbox.control({ expire_tokens: true, reset_counters: true });
  assert.ok((await json(account.valence(['due', '--json']))).items.length > 0);
  assert.equal((await sandbox.state()).refreshes, 1);

  const echo = ['api', '/d2l/api/sandbox/echo/x', '-d', '[1]'];
  await sandbox.control({ expire_tokens: true, reset_counters: true });
  assert.equal((await json(account.valence(echo))).Body, '[1]');
  await sandbox.control({ fail: { status: 503, count: 1 } });
  await fails(account.valence(echo), 1, /may have been made/);
  assert.deepEqual(
    (await sandbox.state()).recent.map(({ status }) => status),
    [401, 200, 503],
  );

  await sandbox.control({ fail: { status: 401 }, reset_counters: true });
  await fails(account.valence(['api', WHOAMI]), 3, /valence login/);
  const { calls, refreshes } = await sandbox.state();
  assert.deepEqual([calls, refreshes], [2, 1]);
});

test('a token past its time is replaced before it is sent', async (t) => {
  const { account, sandbox } = await withOAuthProfile(t);
  await sandbox.control({ token_seconds: 5 });
  await signIn(account);
  await sandbox.control({ token_seconds: 3600, reset_counters: true });
  await sleep((await storedTokens(account)).expires * 1000 - Date.now() + 50);
  assert.equal(await whoami(account), 'learner');
  const { recent, refreshes } = await sandbox.state();
  assert.deepEqual([recent.map(({ status }) => status), refreshes], [[200], 1]);
});

test('only a refused refresh token asks for a sign-in, and what was known is kept', async (t) => {
  const { account, sandbox, endpoint } = await behindOwnEndpoint(t);
  const usual = endpoint.answer;
  endpoint.answer = (_, response) => response.writeHead(503).end();
  await fails(account.valence(['api', WHOAMI]), 1, /answered HTTP 503\. Try again later/);
  endpoint.answer = (_, response) => response.destroy();
  await fails(account.valence(['api', WHOAMI]), 1, /Could not reach/);
  assert.equal(endpoint.requests, 2);

  endpoint.answer = usual;
  const { items } = await json(account.valence(['due', '--json']));
  await sandbox.control({ revoke_tokens: true });
  await fails(account.valence(['api', WHOAMI]), 3, /sign-in has ended.*invalid_grant.*valence login/);
  assert.deepEqual((await json(account.valence(['due', '--json', '--offline']))).items, items);
  await signIn(account);
  assert.equal(await whoami(account), 'learner');
});

test('a command that is interrupted during a refresh still stores the new token', async (t) => {
  const { account, sandbox, endpoint } = await behindOwnEndpoint(t);
  const release = hold(endpoint);
  const command = account.startValence(['api', WHOAMI]);
  await until('the refresh', async () => (await sandbox.state()).refreshes === 1);
  const stopped = command.stop('SIGINT');
  await sleep(200);
  release();
  await stopped;
  assert.equal((await command.ended).status, 130);
  assert.equal(await whoami(account), 'learner');
  assert.equal(endpoint.requests, 1);
});

test('a process that is killed while it holds the lock holds nobody up', async (t) => {
  const { account, endpoint } = await behindOwnEndpoint(t);
  const usual = endpoint.answer;
  endpoint.answer = () => (endpoint.answer = usual);
  const killed = account.startValence(['api', WHOAMI]);
  await until('the refresh', () => endpoint.requests === 1);
  const waiting = whoami(account);
  await killed.stop();
  assert.equal(await waiting, 'learner');
});

test('signing out during a refresh leaves no token behind', async (t) => {
  const { account, sandbox, endpoint } = await behindOwnEndpoint(t);
  const release = hold(endpoint);
  const call = account.valence(['api', WHOAMI]);
  await until('the refresh', async () => (await sandbox.state()).refreshes === 1);
  const logout = succeeds(account.valence(['logout']));
  await Promise.race([logout, sleep(2000)]);
  release();
  await Promise.all([call, logout]);
  assert.deepEqual([(await account.secrets()).length, (await profiles(account))[0].account], [1, null]);
});
