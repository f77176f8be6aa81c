// Python's oauthlib and `valence link` on the same generated LTI launches.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { linkTool } from '../support/links.js';
import { output, PYTHON } from '../support/programs.js';

const COUNT = 200;

const sorted = (form) => [...new URLSearchParams(form)].sort();

test('we sign a launch as oauthlib does, and accept its launches only with their secret', async (t) => {
  const account = await newAccount(t);
  const launches = JSON.parse(
    await output(PYTHON, [join(import.meta.dirname, 'link-oauthlib.py'), `${COUNT}`]),
  );
  assert.equal(launches.length, COUNT);
  for (const { url, fields, secret, body } of launches) {
    const tool = linkTool(account, secret);
    const now = `--now=${fields.oauth_timestamp}`;
    const [built, accepted, refused] = await Promise.all([
      tool.build('lti11', { url, ...fields }),
      tool.answer(url, { body }, now),
      linkTool(account, `${secret}x`).answer(url, { body }, now),
    ]);
    assert.deepEqual(sorted(built.split('\n')[1]), sorted(body), url);
    assert.deepEqual([accepted, refused], ['0 lti11 valid null', '1 lti11 invalid null'], `${url}\n${body}`);
  }
});
