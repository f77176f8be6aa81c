// The link tester in the real window, against the built-in sandbox.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { filesHolding } from '../support/checks.js';
import { openTester, RESULT, shows, start } from '../support/link-tester.js';
import { linkTool, PROTOCOLS } from '../support/links.js';
import { until } from '../support/programs.js';
import { addProfile, signIn, startSandbox } from '../support/sandbox.js';

const sha1 = (text) => createHash('sha1').update(text).digest('hex');

/** Each protocol's title, a signed parameter, its signatures, and what the sandbox says on accepting it. */
const ROUND_TRIPS = {
  'valence-login': ['Valence sign-in', 'x_target', ['x_b'], /Log in/i],
  'valence-callback': ['Valence callback', 'x_a', ['x_c'], /has the token/],
  'valence-call': ['Valence API call', 'x_t', ['x_c', 'x_d'], /"UniqueName"/],
  'ekp-external': ['EKP external', 'userId', ['digest'], /joestudent/],
  'ekp-delegated': ['EKP delegated', 'userId', ['sig'], /portal as joestudent/],
  maestro: ['Maestro', 'username', ['hmac'], /required training/],
  login2: ['WebCT login2', 'userid', ['mac'], /student58/],
  lti11: ['LTI 1.1', 'user_id', ['oauth_signature'], /Launched week-1 for Zoë Sample/],
  autosignon: ['Blackboard AutoSignon', 'userId', ['auth'], /Learn as learner, in BIO-1A/],
};

async function copied(window, button, within, wanted) {
  await window.click(button, within);
  return until('the clipboard', async () => [await window.clipboard()].find((text) => wanted.test(text)));
}

async function buildExample(window, title) {
  await window.click('Build');
  await window.choose('Protocol', title);
  await shows(window, `About ${title}`);
  await window.click('Load example');
  await shows(window, /^(POST\s)?http:\/\/127\.0\.0\.1:\d+\//m);
}

test('each protocol is built, accepted by the sandbox, then tampered with and refused', async (t) => {
  const window = await start(t);
  const { account } = window;
  assert.deepEqual(Object.keys(ROUND_TRIPS), PROTOCOLS);
  const offered = await window.invoke('link_protocols');
  assert.deepEqual(
    offered.map(({ id }) => id),
    [...PROTOCOLS, 'lti13'],
  );

  const [signatures, secrets] = [[], []];
  for (const [title, signed, signatureNames, welcome] of Object.values(ROUND_TRIPS)) {
    await buildExample(window, title);
    const typed = () => [...document.querySelectorAll('input[type=password]')].map((box) => box.value);
    secrets.push(...(await window.run(typed)).filter(Boolean));
    await window.click('Send', RESULT);
    assert.match(await window.sees('The server answered 200', '.answer'), welcome);

    await window.click('Verify', RESULT);
    await shows(window, /^Valid$/m);
    assert.equal(await window.value('Protocol'), '', 'it is detected');
    await shows(window, `About ${title}`);
    const link = await window.value('Link');
    const parameters = new URLSearchParams(link.split(/[?\n]/).at(-1));
    signatures.push(...signatureNames.map((name) => parameters.get(name)));

    // The last character of a value is changed, so a time stays inside its window.
    const last = new RegExp(`([?&\n]${signed}=[^&]*)([^&])`);
    await window.fill(
      'Link',
      link.replace(last, (_, kept, end) => kept + (end === '1' ? '2' : '1')),
    );
    await shows(window, /^Invalid$[^]*Fail\s+Signature/m);
    await window.click('Send', '.given');
    assert.doesNotMatch(await window.sees('The server refused it with 403', '.answer'), /already been used/);
  }

  const [history] = await window.invoke('history_after', { after: 0 });
  const ids = history.map(({ id }) => id);
  const [whole, blanked] = await Promise.all(
    [true, false].map(async (withSignatures) => {
      const path = join(account.home, `${withSignatures}.har`);
      await window.invoke('history_export', { ids, withSignatures, path });
      return readFileSync(path, 'utf8');
    }),
  );
  for (const signature of signatures) {
    const forms = [signature, encodeURIComponent(signature)];
    assert.ok(whole.includes(forms[1]), `${signature} was sent`);
    assert.ok(!forms.some((form) => blanked.includes(form)), `${signature} is blanked`);
  }
  // The sandbox's own state has the keys that it granted, and no secret that was typed.
  assert.ok(secrets.length >= PROTOCOLS.length);
  const holding = filesHolding(account.home, secrets);
  assert.deepEqual(
    holding.filter((file) => file !== join(account.data, 'sandbox.json')),
    [],
  );
  assert.deepEqual(await account.secrets(), []);

  await window.click('403', '.answer');
  await window.sees('Inspector', 'h1');
  await window.go('Link tester');
  await shows(window, /^Invalid$/m);
});

test('a broken link is diagnosed and corrected, and its report has no secret', async (t) => {
  const window = await start(t);
  await window.audit('links-empty');
  await window.click('Try a broken link');
  await shows(window, 'plus-as-space');
  await window.audit('links-diagnosed');
  const corrected = await copied(window, 'Copy', '.diagnosis', /^https/);
  assert.ok(corrected.endsWith('?userId=joestudent&digest=vf1nZ7R2YSoso%2Bg%2BBLLVog%3D%3D'), corrected);
  const report = await copied(window, 'Copy report', RESULT, /^invalid/);
  assert.match(report, /Cause: plus-as-space/);
  assert.doesNotMatch(report, /mysecretkey|BLLVog/);
  await window.click('Verify', '.diagnosis');
  await shows(window, /^Valid$/m);
  await window.audit('links-valid');

  await window.fill('Secret key', 'another');
  await shows(window, 'no known mistake reproduces it');
  await window.fill('Salt', '');
  await shows(window, /^Incomplete$[^]*needs Salt/m);
  await window.audit('links-incomplete');
  await window.fill('Salt', 'not base64!');
  await shows(window, 'Salt (salt) is not Base64');

  const time = '2010-02-12T21:28:15Z';
  const maestro = (key) =>
    `> <https://lms.example.edu/geonext/acme/sha1login.geo?username=%3Cb%3Ejo&timest\n> amp=${time}` +
    `&id=1000&hmac=${sha1(`<b>jo${time}${key}`).toUpperCase()}>`;
  await window.fill('Link', maestro('key\n'));
  await shows(window, 'About Maestro');
  await window.fill('Secret key', 'key');
  await shows(window, /secret-whitespace[^]*The sender’s working[^]*•⟨LF⟩\s+differs/);
  await window.run(() => document.querySelector('.working').scrollIntoView());
  await window.audit('links-working');
  await window.sees(/username\s+<b>jo[^]*\bid\s+1000\s[^\n]*\s+Not signed/, '.parameters');
  await window.fill('Link', maestro('key'));
  await shows(window, /^Expired$[^]*Pass\s+Signature hmac[^]*Fail\s+Time/m);
  await window.audit('links-expired');

  await window.choose('Protocol', 'LTI');
  await shows(window, 'looks like another protocol’s: Maestro');
  await window.click('Check it as that');
  await window.fill('Link', 'https://lms.example.edu/?page=1');
  await shows(window, 'Not a link of a known protocol');
  await window.audit('links-unknown');
  await window.fill('Link', `?${'a=1&'.repeat(1001)}`);
  await shows(window, 'more than 1000 parameters');
  await window.audit('links-refused');
  assert.deepEqual(await window.invoke('history_after', { after: 0 }), [[], 0], 'nothing was sent');
});

test('a huge paste is refused, and a long link leaves the result readable at 200%', async (t) => {
  const window = await start(t);
  await window.click('Try a broken link');
  const link = await window.value('Link');
  const clipboard = window.account.start('xclip', ['-quiet', '-selection', 'clipboard']);
  clipboard.stdin.end('a'.repeat(1_000_001));
  await until('the clipboard', async () => (await window.clipboard()).length > 1_000_000);
  await window.press('ctrl+v');
  await window.sees('over 1 MB');
  await window.click('Dismiss');
  assert.equal(await window.value('Link'), link);

  await window.fill('Link', `${link}&${'n'.repeat(300)}=${'v'.repeat(5000)}`);
  await window.sees(/and 1,?000 more characters/, '.parameters');
  await window.press(...Array(5).fill('ctrl+plus'));
  const widths = (result) => {
    const { clientWidth, scrollWidth } = document.querySelector(result);
    return innerWidth < 700 && [clientWidth / innerWidth, scrollWidth - clientWidth];
  };
  const [share, hidden] = await until('the zoom', () => window.run(widths, RESULT));
  assert.ok(share > 0.75 && hidden <= 1, `it has ${share} of the width, and ${hidden} px are out of sight`);
  for (const part of ['diagnosis', 'parameters', 'working']) {
    await window.run((part) => document.querySelector(`.${part}`).scrollIntoView(), part);
    await window.screenshot(`links-zoomed-${part}`);
  }
});

test('the link and its working follow the keyboard', async (t) => {
  const window = await start(t);
  const focused = () =>
    window.run(() => (document.activeElement.labels?.[0] ?? document.activeElement).textContent.trim());
  const tabTo = (name) =>
    until(`the focus on ${name}`, async () => {
      const before = await focused();
      if (before === name) return true;
      await window.press('Tab');
      await until('the focus to move', async () => (await focused()) !== before);
    });
  await tabTo('Verify');
  await window.press('Right');
  await shows(window, 'App ID (app_id) is needed');
  await window.audit('links-blocked');
  await tabTo('Protocol');
  await window.press('Down', 'Down', 'Down', 'Down', 'Down');
  await shows(window, 'About Maestro');
  const time = '2007-07-30T15:47:52Z';
  const typed = {
    Username: 'John.Doe ',
    Time: time,
    'Secret key': '03569AD3AFE0B31661F7BC592F2AD7BF8719B94',
  };
  for (const [label, text] of Object.entries(typed)) {
    await tabTo(label);
    await window.type(text);
  }
  await shows(window, `hmac=${sha1(Object.values(typed).join(''))}`);
  await window.sees(/John\.Doe␣[^]*4a 6f 68 6e 2e 44 6f 65 20\n/, '.working');
  await window.fill('Username', 'John.Doe');
  await shows(window, 'hmac=bd6cb27eb0b5ff841c2e3126da5fb503413faacd');
  await tabTo('Copy');
  await window.press('Return');
  await until('the link on the clipboard', async () => /&hmac=bd6cb27e\w+$/.test(await window.clipboard()));
  await tabTo('Send');
  await window.press('space');
  await shows(window, 'Only a link that starts with https://');

  await window.fill('Time', 'noon');
  await shows(window, 'This link cannot be built');
  await window.audit('links-bad-field');
  await window.click('Go to the field');
  await until('the focus on the field', async () => (await focused()) === 'Time');
});

test('the other links of a protocol are sent with their redirects, or opened', async (t) => {
  const window = await start(t);
  await buildExample(window, 'EKP delegated');
  await window.choose('Link', 'Embedded login form');
  await shows(window, 'PWD=••••••••&');
  await window.click('Send', RESULT);
  await window.sees('Signed in to the portal as joestudent', '.answer');
  assert.equal((await window.texts('.answer li')).length, 4);
  await window.audit('links-sent');

  await buildExample(window, 'WebCT login2');
  await window.fill('MAC parameter', 'mac2');
  await window.fill('Status parameter', 'NA');
  await window.fill('User name parameter', '');
  await shows(window, /\?sectionid=Biology1A&userid=student58&time=\d+&mac2=/);
  await window.click('Other parameters');
  await window.audit('links-login2');
  await window.click('Open', RESULT);
  const opened = await until('the browser', () => window.visited()[0]);
  assert.equal((await fetch(opened)).status, 200);
  await window.click('Send', RESULT);
  await window.sees('already been used', '.answer');

  await buildExample(window, 'LTI 1.1');
  await window.audit('links-lti');
  await window.click('Open', RESULT);
  const page = await fetch(await until('the browser', () => window.visited()[1]));
  assert.match(await page.text(), /action="[^"]*\/lti\/launch".*name="oauth_signature"/);
});

test('saved settings outlive a restart, with their secret in the keychain alone', async (t) => {
  let window = await start(t);
  const { account } = window;
  const [secret, time] = ['for-the-keychain-alone', '2010-02-12T21:28:15Z'];
  const signature = `hmac=${sha1(`jo${time}${secret}`)}`;
  await window.click('Build');
  await window.choose('Protocol', 'Maestro');
  for (const pair of Object.entries({ Username: 'jo', Time: time, 'Secret key': secret }))
    await window.fill(...pair);
  await window.click('Saved settings');
  await window.click('Save');
  await window.sees('Give the settings a name', 'dialog');
  await window.fill('Name', 'Acme');
  await window.click('Save');
  await window.sees('“Acme” is saved.');
  await shows(window, signature);
  assert.deepEqual(await account.secrets(), [secret]);
  await window.quit();

  const fields = { url: 'wiki.example.edu/in', sectionid: 'Biology1A', group: 'A', time: 1191196800 };
  const wiki = await linkTool(account, 'wiki-secret').build('login2', fields, '--save=Wiki');
  window = await openTester(account);
  await window.click('Build');
  await window.click('Saved settings');
  await window.sees('Acme', 'dialog');
  await window.audit('links-settings');
  await window.click('Load Wiki');
  await shows(window, wiki);
  await window.click('Saved settings');
  await window.click('Load Acme');
  await shows(window, signature);
  assert.equal(await window.value('Secret key'), '');
  assert.ok(!JSON.stringify(await window.invoke('link_saved')).includes(secret));
  assert.deepEqual(filesHolding(account.home, [secret, 'wiki-secret']), []);

  await window.click('Saved settings');
  await window.click('Remove Acme');
  await window.sees('Remove “Acme”?');
  await window.press('Tab', 'Return');
  await window.seesNo('Acme', 'dialog ul');
  await window.click('Close');
  await shows(window, 'Secret key (secret) is needed');
  assert.deepEqual(await account.secrets(), ['wiki-secret']);
});

test('with no keychain, a saved secret lasts until the app quits, and it says so', async (t) => {
  const window = await start(t, false);
  await buildExample(window, 'Maestro');
  await window.click('Saved settings');
  await window.fill('Name', 'Acme');
  await window.click('Save');
  await window.sees('its secrets last only until you quit');
  await shows(window, 'hmac=');
  await window.click('Send', RESULT);
  await window.sees('The server answered 200', '.answer');
  assert.deepEqual(filesHolding(window.account.home, ['sandbox-maestro-key']), []);
});

test('a profile’s keys sign a call without reaching the page, and a server that is gone is named', async (t) => {
  const account = await newAccount(t, { keychain: true, display: true });
  const sandbox = await startSandbox(t);
  await addProfile(account, sandbox);
  await signIn(account);
  const window = await openTester(account);
  await window.click('Build');
  await window.choose('Protocol', 'Valence API call');
  await window.fill('Path', '/d2l/api/lp/1.50/users/whoami');
  await shows(window, 'x_d=');
  await window.click('Send', RESULT);
  await window.sees('"UniqueName":"learner"', '.answer');
  const page = await window.run(() => document.body.innerHTML);
  for (const key of await account.secrets()) {
    assert.ok(!page.includes(key.startsWith('{') ? JSON.parse(key).user_key : key));
  }
  await sandbox.stop();
  await window.click('Send', RESULT);
  await window.sees('127.0.0.1', `${RESULT} .notice.warn`);
  await window.audit('links-offline');
});
