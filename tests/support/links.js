// What the link tester's tests share.
import assert from 'node:assert/strict';

export const PROTOCOLS = [
  'valence-login',
  'valence-callback',
  'valence-call',
  'ekp-external',
  'ekp-delegated',
  'maestro',
  'login2',
  'lti11',
];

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
