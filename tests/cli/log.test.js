import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, json, signedIn, sql, standingIn, succeeds, WHOAMI } from '../support/checks.js';

const folder = (account) => join(account.data, 'logs');
const log = (account) => readFileSync(join(folder(account), 'valence.log'), 'utf8');

test('a failure is logged with its cause, and doctor says where', async (t) => {
  const { account, sandbox, valence } = await standingIn(t);
  assert.ok((await valence(['doctor'])).stdout.endsWith(`Log: ${folder(account)}\n`));
  await sandbox.stop();
  await fails(valence(['api', WHOAMI]), 1, /Could not reach/);
  assert.match(log(account), /WARN .*code=Offline.*Connection refused/i);
  await fails(valence(['api', WHOAMI], { env: { VALENCE_LOG: 'loud' } }), 1, /VALENCE_LOG is not one of/);
});

test('at its most detailed, the log holds no key, signature or coursework', async (t) => {
  const { account, sandbox } = await signedIn(t);
  const valence = (...args) => account.valence(args, { env: { VALENCE_LOG: ' Trace ' } });
  const { deadlines, files } = await sandbox.truth();
  await succeeds(valence('refresh'));
  await succeeds(valence('sync', 'mirror'));
  await sandbox.control({ fail: { status: 500, path: '/file' } });
  await fails(valence('sync', 'other'), 1, /Not fetched/);
  await valence('api', `/d2l/api/${sandbox.app_key}/x`);
  const grades = (await json(valence('grades', '--json'))).items;
  await sql(account, `UPDATE cache SET value = '{"courses": "${deadlines[0].title}"}'`);
  await fails(valence('due', '--offline'), 1, /cannot be read/);

  const signatures = (await sql(account, `SELECT record ->> 'url' FROM history`)).flatMap(
    ([url]) => url?.match(/(?<=x_[bcd]=)[\w-]+/g) ?? [],
  );
  const keys = (await account.secrets()).flatMap((secret) => secret.match(/[\w-]{22}/g));
  const work = [
    ...deadlines.flatMap((it) => [it.title, it.course]),
    ...[...files, ...grades].map((it) => it.name),
  ];
  const text = log(account);
  assert.match(text, /DEBUG .*dropbox\/folders/);
  assert.ok(signatures.length > 100 && keys.length === 3);
  assert.deepEqual(
    [...signatures, ...keys, ...work, 'Sam'].filter((secret) => text.includes(secret)),
    [],
  );
});

test('the log is kept to two small files', async (t) => {
  const { account, valence } = await standingIn(t);
  const logged = () => succeeds(valence(['api', WHOAMI], { env: { VALENCE_LOG: 'debug' } }));
  await logged();
  for (const filler of ['a', 'b']) {
    writeFileSync(join(folder(account), 'valence.log'), filler.repeat(256 * 1024));
    await logged();
  }
  assert.deepEqual(readdirSync(folder(account)).sort(), ['valence.log', 'valence.previous.log']);
  assert.ok(statSync(join(folder(account), 'valence.log')).size < 2000);
  assert.match(readFileSync(join(folder(account), 'valence.previous.log'), 'utf8'), /^b+$/);
});
