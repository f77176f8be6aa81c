// `valence api` and its flags.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { chmodSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, json, standingIn, succeeds, WHOAMI } from '../support/checks.js';
import { sign } from '../support/sandbox.js';
import { serve } from '../support/servers.js';
import { onTerminal } from '../support/terminal.js';

const ECHO = '/d2l/api/sandbox/echo/x';
const BODY = '{ "Text": "café $(id) \\"q\\" \'r\'", "Id": 12345678901234567890.10 }';

test('the method, path and query arrive as typed', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  const echo = (...args) => json(valence(['api', ...args]));
  for (const method of ['GET', 'post', 'Put', 'DELETE']) {
    assert.equal((await echo('-X', method, ECHO)).Method, method.toUpperCase());
  }
  assert.equal((await succeeds(valence(['api', '-X', 'HEAD', ECHO]))).stdout, '');
  for (const path of [ECHO.slice(1), ` ${ECHO}\n`, `${sandbox.url}${ECHO}?x_t=1&x_c=old#top`]) {
    assert.equal((await echo(path)).Path, ECHO);
  }
  const odd = await echo('/d2l/api/sandbox/echo/Café Ünï?q=a b&r=%26&s=数');
  assert.deepEqual([odd.User, odd.Query], ['learner', { q: 'a b', r: '&', s: '数' }]);
  assert.equal((await echo(ECHO, '--app')).User, null);
});

test('versions are agreed with the server', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  await sandbox.control({ le_minor: 80 });
  assert.equal((await json(valence(['api', `${ECHO}/{le}`]))).Path, `${ECHO}/1.80`);
});

test('-d sends text, a file or standard input byte for byte, by POST unless told otherwise', async (t) => {
  const { account, valence } = await standingIn(t);
  writeFileSync(join(account.home, 'body.json'), BODY);
  for (const data of [BODY, '@body.json', '@-']) {
    const { Method, Body, Headers } = await json(valence(['api', ECHO, '-d', data], { input: BODY }));
    assert.deepEqual([Method, Body, Headers['content-type']], ['POST', BODY, 'application/json']);
  }
  const { Method, Body } = await json(valence(['api', '-d', '-1', '-X', 'PUT', ECHO]));
  assert.deepEqual([Method, Body], ['PUT', '-1']);
});

test('--attach sends the body and then the file', async (t) => {
  const { account, valence } = await standingIn(t);
  const content = Buffer.alloc(300_000, '\0\r\n--\xff', 'latin1');
  writeFileSync(join(account.home, 'my "essay".pdf'), content);
  const { Parts } = await json(valence(['api', ECHO, '-d', BODY, '--attach', 'my "essay".pdf']));
  assert.equal(Parts[0].Text, BODY);
  assert.equal(Parts[1].Sha256, createHash('sha256').update(content).digest('hex'));
  await fails(valence(['api', ECHO, '--attach', 'missing.pdf']), 1, /Could not read missing.pdf/);
});

test('a binary body reaches a pipe or -o exactly', async (t) => {
  const { account, valence } = await standingIn(t);
  const call = ['api', '/d2l/api/sandbox/bytes?size=1000000'];
  const expected = Buffer.from(Array.from({ length: 1_000_000 }, (_, at) => at % 251));
  for (const args of [[], ['-o', '-']])
    assert.ok((await succeeds(valence([...call, ...args]))).bytes.equals(expected));
  assert.equal((await succeeds(valence([...call, '-o', 'saved.bin']))).stdout, '');
  assert.ok(readFileSync(join(account.home, 'saved.bin')).equals(expected));
  await fails(valence([...call, '-o', 'no/folder']), 1, /Could not write no\/folder/);
});

test('-o follows a link and keeps the mode of the file, with --paginate too', async (t) => {
  const { account, valence } = await standingIn(t);
  const [file, link] = ['file', 'link'].map((name) => join(account.home, name));
  symlinkSync('file', link);
  for (const flags of [[], ['--paginate']]) {
    writeFileSync(file, 'earlier');
    chmodSync(file, 0o640);
    await succeeds(valence(['api', '/d2l/api/sandbox/items/numbered/?count=1', '-o', link, ...flags]));
    assert.deepEqual([JSON.parse(readFileSync(file)), statSync(file).mode & 0o777], [[{ Id: 1 }], 0o640]);
  }
});

test('a terminal gets indented JSON, and neither binary nor escape sequences', async (t) => {
  const { account, sandbox } = await standingIn(t);
  const shown = async (path, env) =>
    (await succeeds(onTerminal(account, ['api', path], { env: { ...sandbox.env(), ...env } }).ended)).stdout;
  assert.match(await shown(WHOAMI), /^\{\r\n {2}"Identifier": "201",\r\n/);
  assert.match(await shown('/d2l/api/sandbox/bytes'), /^The body is 1024 bytes of binary data.*-o FILE/);
  const { url } = await serve(t, (_, reply) => reply.end('Some ordinary words, then \x1b[2J and more.'));
  assert.equal(await shown('/', { VALENCE_HOST: url }), 'Some ordinary words, then \ufffd[2J and more.\r\n');
});

test('a write to a real host asks a person first, and never a script', async (t) => {
  const { account, sandbox } = await standingIn(t);
  let writes = 0;
  const { url } = await serve(t, (_, reply) => reply.end(`${(writes += 1)}`));
  const env = { ...sandbox.env(), VALENCE_HOST: url, VALENCE_APP_ID: 'NotTheSandbox' };
  const call = ['api', '-X', 'DELETE', '/thing'];
  for (const [answer, status, total] of [
    ['n', 1, 0],
    ['y', 0, 1],
  ]) {
    const terminal = onTerminal(account, call, { env });
    await terminal.shows(/may change data on http:.*Send it\?/);
    terminal.type(`${answer}\r`);
    assert.deepEqual([(await terminal.ended).status, writes], [status, total]);
  }
  await succeeds(onTerminal(account, [...call, '--yes'], { env }).ended);
  assert.equal(await json(account.valence(call, { env })), 3);
});

test('--explain shows, on standard error, base strings that give the signatures sent', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  await sandbox.control({ clock_offset: 3600 });
  const { stdout, stderr } = await succeeds(
    valence(['api', '/d2l/api/LP/1.50/users/WhoAmI?a=b', '--explain']),
  );
  assert.equal(JSON.parse(stdout).UniqueName, 'learner');
  const tries = [...stderr.matchAll(/Base string: (\S+).*?x_c = (\S+).*?x_d = (\S+).*?HTTP (\d+)/gs)];
  assert.deepEqual(
    tries.map((found) => found[4]),
    ['403', '200'],
  );
  for (const [, base, ...signatures] of tries) {
    assert.match(base, /^GET&\/d2l\/api\/lp\/1.50\/users\/whoami&\d+$/);
    assert.deepEqual(
      signatures.slice(0, 2),
      [sandbox.app_key, sandbox.users[0].user_key].map((key) => sign(key, base)),
    );
  }
  assert.match(stderr, /ahead of this computer's.*corrected clock/s);
});

test('--paginate gives 10,000 items once each, in order, across 429s', { concurrency: true }, async (t) => {
  const expected = Array.from({ length: 10_000 }, (_, index) => ({ Id: index + 1 }));
  const style = (name) =>
    t.test(name, async (t) => {
      const { sandbox, valence } = await standingIn(t);
      // An LMS whose credit other people are also spending: every seventh call is refused.
      let calls = 0;
      const { url } = await serve(t, async (request, reply) => {
        if ((calls += 1) % 7 === 0) return reply.writeHead(429, { 'retry-after': +(calls === 7) }).end();
        const answer = await fetch(sandbox.url + request.url);
        reply.writeHead(answer.status).end((await answer.text()).replaceAll(sandbox.url, url));
      });
      const call = ['api', `/d2l/api/sandbox/items/${name}/?count=10000`, '--paginate'];
      assert.deepEqual(await json(valence(call, { env: { VALENCE_HOST: url } })), expected);
      assert.ok(calls > 7);
    });
  await Promise.all(['bookmark', 'next', 'numbered'].map(style));
});

test('--paginate prints a whole list or nothing', async (t) => {
  const { account, sandbox, valence } = await standingIn(t);
  const pages = (count, ...args) =>
    valence(['api', `/d2l/api/sandbox/items/next/?count=${count}`, '--paginate', ...args]);
  assert.deepEqual(await json(pages(0)), []);
  await succeeds(pages(250, '-o', 'all.json'));
  assert.equal(JSON.parse(readFileSync(join(account.home, 'all.json'))).length, 250);
  await fails(pages(1, '-X', 'POST'), 2, /Only a GET can be paged/);
  await fails(valence(['api', WHOAMI, '--paginate']), 1, /not a list/);
  await sandbox.control({ rate_limit: { credits: 10, window_seconds: 3600 } });
  assert.equal((await fails(pages(250), 1, /HTTP 429/)).stdout, '');
});
