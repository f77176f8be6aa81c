// Files as Notepad, PowerShell and mail programs save them.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, json, standingIn, succeeds } from '../support/checks.js';
import { ROOT } from '../support/programs.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  'UTF-8': (text) => text,
  'UTF-8 with BOM': (text) => `\ufeff${text}`,
  'UTF-8 with two BOMs': (text) => `\ufeff\ufeff${text}`,
  'UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 LE without BOM': utf16,
  'UTF-16 BE without BOM': (text) => utf16(text).swap16(),
  ANSI: (text) => Buffer.from(text, 'latin1'),
};

test('an institution file imports as the clean one does', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const clean = readFileSync(join(ROOT, 'tests/fixtures/v1/institution.json'), 'utf8');
  assert.match(clean, /é/);
  for (const [name, encode] of Object.entries(ENCODINGS)) {
    writeFileSync(join(account.home, 'file.json'), encode(clean.replaceAll('\n', '\r\n')));
    const env = { VALENCE_HOME: join(account.home, name) };
    await succeeds(account.valence(['profile', 'import', 'file.json'], { env }));
    assert.deepEqual(await json(account.valence(['profile', 'export'], { env })), JSON.parse(clean), name);
  }
});

test('a body from -d @FILE is sent as UTF-8', async (t) => {
  const { account, valence } = await standingIn(t);
  const body = '{"Title": "Déjà vu"}\r\n';
  const send = (content) => {
    writeFileSync(join(account.home, 'body.json'), content);
    return valence(['api', '/d2l/api/sandbox/echo/x', '-d', '@body.json']);
  };
  for (const [name, encode] of Object.entries(ENCODINGS)) {
    assert.equal((await json(send(encode(body)))).Body, body, name);
  }
  // Text that is damaged is not patched up and sent.
  const stray = Buffer.concat([Buffer.from('{"Title": "Déjà'), Buffer.from([0xe9]), Buffer.from(' vu"}')]);
  await fails(send(Buffer.concat([Buffer.from('\ufeff'), stray])), 1, /not valid UTF-8/);
  await fails(send(stray), 1, /not valid UTF-8/);
  await fails(send(utf16('\ufeff"\ud800"')), 1, /not valid UTF-16LE/);
});
