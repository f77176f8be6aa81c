// Whole pastes on the command line, most of them as a real Chromium wrote them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { CHROMIUM, flags, linkTool, signLaunch } from '../support/links.js';

const captured = (name) => readFileSync(join(CHROMIUM, name), 'utf8');
const NOW = `--now=${captured('posted.http').match(/oauth_timestamp=(\d+)/)[1]}`;
const KEYS = flags({ jwks: `@${join(CHROMIUM, 'jwks.json')}` });

async function verifier(t) {
  const tool = linkTool(await newAccount(t), 'mysecretkey');
  return (input, ...args) => tool.run(['verify', '-', ...args], { input });
}

test('a launch verifies in each form that Chromium copies, shows or posts', async (t) => {
  const verify = await verifier(t);
  const formats = {
    'curl-bash.txt': 'cURL for bash',
    'curl-cmd.txt': 'cURL for cmd',
    'powershell.txt': 'PowerShell',
    'fetch.txt': 'fetch',
    'node-fetch.txt': 'fetch',
    'form.html': 'an HTML form',
    'posted.http': 'raw HTTP',
  };
  for (const [name, format] of Object.entries(formats)) {
    for (const end of ['$&', '\n', '\r\n', '\r']) {
      const { status, stdout } = await verify(captured(name).replace(/\r?\n/g, end), NOW);
      const said = `${name}, ${JSON.stringify(end)}: ${stdout}`;
      assert.equal(status, 0, said);
      assert.ok(stdout.includes(`Read as: ${format}\n`), said);
    }
  }
});

test('Chromium’s HAR gives each sign-in its verdict, now and when it was sent', async (t) => {
  const verify = await verifier(t);
  const { status, stdout } = await verify(captured('session.har'), '--json', '--now=4000000000', ...KEYS);
  const { protocol, verdict, links } = JSON.parse(stdout);
  assert.deepEqual([status, protocol, verdict], [1, 'lti11', 'expired']);
  assert.deepEqual(
    links.map((link) => [
      link.protocol,
      link.verdict,
      link.cause,
      link.in_time_when_sent,
      link.format,
      link.link,
    ]),
    [
      ['lti11', 'expired', null, true, 'HAR', null],
      ['lti11', 'invalid', 'line-ends', true, 'HAR', null],
      ['ekp-external', 'valid', null, null, 'HAR', null],
      ['lti13', 'expired', null, true, 'HAR', null],
    ],
  );
  const passed = links[3].checks.filter(({ outcome }) => outcome === 'pass').map(({ name }) => name);
  for (const name of ['State', 'Nonce (nonce)', 'Redirect address']) assert.ok(passed.includes(name), name);
  const report = (await verify(captured('session.har'), '--report', NOW, ...KEYS)).stdout;
  assert.match(report, /^4 links: 3 valid, 1 invalid\./);
  const signatures = captured('session.har').matchAll(
    /(?:oauth_signature=|digest=|id_token=[\w-]+\.[\w-]+\.)([\w%-]+)/g,
  );
  const all = [...signatures].map((found) => found[1]);
  assert.ok(all.length >= 4);
  for (const signature of all)
    assert.ok(![signature, decodeURIComponent(signature)].some((it) => report.includes(it)));
});

test('the exit status is 0 only if every link is valid, and a field that is not read is named', async (t) => {
  const verify = await verifier(t);
  const url = 'https://tool.example.edu/launch';
  const launch = (secret, user) =>
    `${url}\n${new URLSearchParams(signLaunch(url, { user_id: user }, secret, 1))}\n\n`;
  const right = launch('mysecretkey', 'a') + launch('mysecretkey', 'b');
  const { status, stderr } = await verify(right, '--now=1', '-f', 'roles=Learner');
  assert.deepEqual([status, stderr], [0, 'note: lti11 has no use for roles when verifying.\n']);
  const mixed = await verify(right + launch('another', 'c'), '--now=1');
  assert.equal(mixed.status, 1);
  assert.match(mixed.stdout, /^3 links: 2 valid, 1 invalid\.[^]*== Link 3 ==\ninvalid/);
});
