// What version 1 left on a computer still works.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { json, profiles, sql, succeeds } from '../support/checks.js';
import { fixture, installDatabase, installKeys } from '../support/fixtures.js';
import { sign } from '../support/sandbox.js';
import { serve } from '../support/servers.js';

test('a version 1 database and its keychain entries are still signed in', async (t) => {
  const account = await newAccount(t, { keychain: true });
  installDatabase(account, 'v1');
  const entries = await installKeys(account, 'v1');
  // The sandbox that it was made with is gone, so its profile is pointed at a server that repeats the query.
  const { url } = await serve(t, (request, reply) => reply.end(request.url.split('?')[1]));
  await sql(account, `UPDATE profiles SET host = '${url}/' WHERE name = 'Campus'`);

  const listed = (await profiles(account)).map((profile) => [profile.name, profile.account?.name]);
  assert.deepEqual(listed, [
    ['Campus', 'Sam Sandbox'],
    ['Université Exemple', undefined],
  ]);
  const { stdout, stderr } = await succeeds(account.valence(['api', '/x']));
  const { x_b, x_c, x_d, x_t } = Object.fromEntries(new URLSearchParams(stdout));
  const signed = (key) => sign(key, `GET&/x&${x_t}`);
  const user = JSON.parse(entries[1].secret);
  assert.deepEqual(
    [x_b, x_c, x_d, stderr],
    [user.user_id, signed(entries[0].secret), signed(user.user_key), ''],
  );
  const exported = await json(account.valence(['profile', 'export', 'Université Exemple']));
  assert.deepEqual(exported, JSON.parse(readFileSync(fixture('v1/institution.json'))));

  for (const [name] of listed) await succeeds(account.valence(['profile', 'remove', name]));
  assert.deepEqual(await account.secrets(), []);
});
