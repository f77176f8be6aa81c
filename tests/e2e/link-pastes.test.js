// Whole pastes, HAR files and LTI 1.3 in the real window.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { dropFile } from '../support/drag.js';
import { RESULT, shows, start } from '../support/link-tester.js';
import { CHROMIUM } from '../support/links.js';

const captured = (name) => readFileSync(join(CHROMIUM, name), 'utf8');

test('a HAR file is opened or dropped, and each of its links is shown with its own fields', async (t) => {
  const window = await start(t);
  await window.fill('Link', captured('curl-cmd.txt'));
  await shows(window, 'Read as cURL for cmd');

  await window.click('Open a HAR file');
  await window.answerFileDialog('Open a HAR file', join(CHROMIUM, 'session.har'));
  await shows(window, '4 links: 4 incomplete');
  await window.fill('Shared secret', 'mysecretkey');
  await window.click('line-ends', '.links');
  await shows(window, /^Invalid$[^]*Read as HAR[^]*What went wrong\s+line-ends/m);
  await window.audit('links-several');
  await window.click('EKP external', '.links');
  await window.fill('Secret key', 'mysecretkey');
  await shows(window, /^Valid$[^]*Salt\. It is taken from an earlier address/m);
  await window.click('LTI 1.3', '.links');
  await window.fill('Key set', captured('jwks.json'));
  await shows(window, /Pass\s+Signature[^]*Pass\s+State[^]*Pass\s+Redirect address/);

  // Most of a large HAR is the bodies of replies.
  const har = JSON.parse(captured('session.har'));
  har.log.entries[0].response.content.text = 'a'.repeat(100 * 2 ** 20 - 200_000);
  const [large, tooLarge] = ['large.har', 'too large.har'].map((name) => join(window.account.home, name));
  writeFileSync(large, JSON.stringify(har));
  writeFileSync(tooLarge, JSON.stringify(har) + ' '.repeat(200_000));
  await dropFile(window.account, large, async () => /Reading…|large\.har/.test(await window.text('main')));
  await window.sees('large.har', '.file');
  await shows(window, '4 links');
  await window.click('Open a HAR file');
  await window.answerFileDialog('Open a HAR file', tooLarge);
  await window.sees('larger than the limit of 100 MB');
  await window.click('Close large.har');
  await shows(window, 'Read as cURL for cmd');
});

test('an LTI 1.3 launch is explained claim by claim, and keys are fetched only when asked for', async (t) => {
  const window = await start(t);
  await window.click('Try an LTI 1.3 launch');
  await shows(window, /^Valid$/m);
  await window.sees(/deployment_id\s+sandbox-1\s+Which installation/, '.parameters');
  await window.audit('links-lti13');
  await window.run(() => document.querySelector('.parameters').scrollIntoView());
  await window.audit('links-lti13-claims');

  const sandbox = await window.value('Issuer');
  await window.fill('Link', await (await fetch(`${sandbox}/lti13/example?kind=faulty-launch`)).text());
  await shows(window, 'It has 3 faults');
  await window.fill('Key set', `${sandbox}/lti13/tool/jwks`);
  await shows(window, 'An address must be fetched first');
  await window.run(() => document.querySelector('.verdict').scrollIntoView());
  await window.audit('links-lti13-faults');
  await window.click('Fetch the keys');
  await shows(window, 'No key has the ID sandbox-platform');
});

test('Build, Verify and the examples each keep their own values', async (t) => {
  const window = await start(t);
  const values = async () => [await window.value('Secret key'), await window.value('Salt')];
  const enter = async (key, salt) => {
    await window.choose('Protocol', 'EKP external');
    await window.fill('Secret key', key);
    await window.fill('Salt', salt);
  };
  await enter('to-verify', 'AAAA');
  await window.click('Build');
  await enter('to-build', 'BBBB');
  await window.fill('User ID', 'jo');
  await shows(window, 'digest=');
  await window.click('Verify', RESULT);
  await shows(window, /^Valid$/m);

  await window.fill('Link', '');
  await window.click('Try a broken link');
  await shows(window, 'plus-as-space');
  await window.fill('Link', 'https://own.example.edu/?userId=jo&digest=vf1nZ7R2YSoso%2Bg%2BBLLVog%3D%3D');
  await shows(window, 'no known mistake');
  assert.deepEqual(await values(), ['to-verify', 'AAAA']);
  await window.click('Build');
  assert.deepEqual(await values(), ['to-build', 'BBBB']);
});
