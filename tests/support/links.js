// What the link tester's tests share.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { ROOT } from './programs.js';

/** What a real Chromium copied and exported. */
export const CHROMIUM = join(ROOT, 'tests/fixtures/chromium');

/** Those that can be built. */
export const PROTOCOLS = [
  'valence-login',
  'valence-callback',
  'valence-call',
  'ekp-external',
  'ekp-delegated',
  'maestro',
  'login2',
  'lti11',
  'autosignon',
];

const escape = (text) =>
  encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);

/** The form of an LTI 1.1 launch as names with values, signed as RFC 5849 says. */
export function signLaunch(url, fields, secret, now) {
  const form = Object.entries({
    lti_message_type: 'basic-lti-launch-request',
    lti_version: 'LTI-1p0',
    resource_link_id: 'unit-7',
    ...fields,
    oauth_consumer_key: 'campus',
    oauth_nonce: `nonce${now}`,
    oauth_signature_method: 'HMAC-SHA1',
    oauth_timestamp: `${now}`,
  });
  const { origin, pathname, searchParams } = new URL(url);
  // A space sorts before every escaped character, so a name comes before any longer one that it starts.
  const sorted = [...searchParams, ...form].map((pair) => pair.map(escape).join(' ')).sort();
  const base = ['POST', origin + pathname, sorted.join('&').replaceAll(' ', '=')].map(escape).join('&');
  return [
    ...form,
    [
      'oauth_signature',
      createHmac('sha1', `${escape(secret)}&`)
        .update(base)
        .digest('base64'),
    ],
  ];
}

export const flags = (fields) =>
  Object.entries(fields).flatMap(([name, value]) => ['-f', `${name}=${value}`]);

/** `valence link` with a shared secret, which may be left out. */
export function linkTool(account, secret, variables = {}) {
  const env = { ...variables, ...(secret && { VALENCE_LINK_SECRET: secret }) };
  const run = (args, options) => account.valence(['link', ...args], { env, ...options });
  return {
    run,
    async build(protocol, fields = {}, ...args) {
      const { status, stdout, stderr } = await run(['build', protocol, ...flags(fields), ...args]);
      assert.equal(status, 0, stderr);
      return stdout.replace(/\n$/, '');
    },
    /** The exit status, protocol, verdict and cause, with spaces between. */
    async answer(link, fields = {}, ...args) {
      const { status, stdout, stderr } = await run(['verify', link, '--json', ...flags(fields), ...args]);
      assert.notEqual(stdout, '', stderr);
      const { protocol, verdict, cause } = JSON.parse(stdout);
      return `${status} ${protocol} ${verdict} ${cause}`;
    },
  };
}
