// What version 2 left on a computer still works. The servers that it was made with are gone, so each profile is
// pointed at one of the test's own.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { json, profiles, sql, succeeds } from '../support/checks.js';
import { calendarOf, TOKEN } from '../support/feeds.js';
import { fixture, installDatabase, installKeys } from '../support/fixtures.js';
import { storedTokens } from '../support/oauth.js';
import { serve } from '../support/servers.js';

async function installed(t) {
  const account = await newAccount(t, { keychain: true });
  installDatabase(account, 'v2');
  return { account, entries: await installKeys(account, 'v2') };
}

test('its profiles, ticks, task and nickname are there, and removing the profiles leaves no key', async (t) => {
  const { account } = await installed(t);
  const due = async (name) =>
    (await succeeds(account.valence(['due', '--offline', '--all', '--profile', name]))).stdout;
  assert.match(await due('Campus'), /ticked off +Wave check \(Oceans\)[^]*12 Mar.*Buy paper \(Oceans\)/);
  assert.match(await due('Links'), /ticked off +Quiz 0[^]*Quiz 1/);

  const institution = JSON.parse(readFileSync(fixture('v2/institution.json')));
  await succeeds(account.valence(['profile', 'import', fixture('v2/institution.json'), '--name', 'Copy']));
  for (const name of ['Tokens', 'Copy'])
    assert.deepEqual(await json(account.valence(['profile', 'export', name])), { ...institution, name });

  for (const { name } of await profiles(account))
    await succeeds(account.valence(['profile', 'remove', name]));
  assert.deepEqual(await account.secrets(), []);
});

test('its refresh token, which is stored in two parts, buys a new access token', async (t) => {
  const { account } = await installed(t);
  const { refresh_token } = await storedTokens(account);
  const spent = [];
  const { url } = await serve(t, async (request, reply) => {
    if (request.method === 'GET')
      return reply.writeHead(request.headers.authorization === 'Bearer new' ? 200 : 401).end('{}');
    spent.push(new URLSearchParams(await text(request)).get('refresh_token'));
    reply.end(JSON.stringify({ access_token: 'new', token_type: 'Bearer', expires_in: 3600 }));
  });
  const connection = `json_set(connection, '$.token_url', '${url}/token')`;
  await sql(
    account,
    `UPDATE profiles SET host = '${url}/', connection = ${connection} WHERE name = 'Tokens'`,
  );
  await succeeds(account.valence(['api', '/x', '--profile', 'Tokens']));
  assert.deepEqual(spent, [refresh_token]);
});

test('its calendar link is fetched', async (t) => {
  const { account, entries } = await installed(t);
  const asked = [];
  const { url } = await serve(t, (request, reply) => (asked.push(request.url), reply.end(calendarOf(9))));
  const { attributes, secret } = entries.find(({ secret }) => secret.includes('feed.ics'));
  const store = ['store', '--label', 'v2', ...Object.entries(attributes).flat()];
  await succeeds(account.run('secret-tool', store, { input: secret.replace(/http:\/\/[^/]+/, url) }));
  await sql(account, `UPDATE profiles SET host = '${url}/' WHERE name = 'Links'`);
  const { stdout } = await succeeds(account.valence(['due', '--profile', 'Links']));
  assert.match(stdout, /Quiz 2/);
  assert.deepEqual(asked, [`/d2l/le/calendar/feed/user/feed.ics?token=${TOKEN}`]);
});
