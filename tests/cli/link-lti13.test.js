// LTI 1.3 on the command line: beside Python's pylti1p3next, and with the sandbox's platform.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { flags, linkTool } from '../support/links.js';
import { output, PYTHON } from '../support/programs.js';
import { startSandbox } from '../support/sandbox.js';

/** Where the verdicts differ, and why ours is right. */
const DIFFERENCES = {
  'no exp': 'OpenID Connect requires exp',
  'no iat': 'OpenID Connect requires iat',
  'no target': 'LTI requires target_link_uri of a resource link launch',
  'another azp': 'azp must be the client ID',
  'two audiences and no azp': 'several audiences call for azp',
  'second among the audiences': 'aud has no order, but the checker reads only its first entry',
  'iat a little ahead': 'clocks may differ a little, which the checker does not allow',
};

test('we judge launches as pylti1p3next does, but for the known differences', async (t) => {
  const tool = linkTool(await newAccount(t));
  const script = join(import.meta.dirname, 'link-lti13.py');
  const { now, fields, pem, launches } = JSON.parse(await output(PYTHON, [script]));
  const answer = (token, more) =>
    tool.answer(
      `https://tool.example.edu/launch\nid_token=${token}&state=s1`,
      { ...fields, ...more },
      `--now=${now}`,
    );
  const differing = [];
  for (const { name, group, token, accepted } of launches) {
    const ours = await answer(token);
    assert.match(ours, /^(0 lti13 valid|1 lti13 (invalid|expired)) null$/, name);
    if (group !== 'disputed') assert.equal(accepted, group === 'good', name);
    if (accepted !== ours.startsWith('0')) differing.push(name);
  }
  assert.equal(launches.length, 44);
  assert.deepEqual(differing, Object.keys(DIFFERENCES));
  assert.equal(await answer(launches[0].token, { jwks: pem }), '0 lti13 valid null');
});

test('the sandbox’s examples are checked with keys that are fetched only when asked for', async (t) => {
  const [tool, { url }] = [linkTool(await newAccount(t)), await startSandbox(t)];
  const verify = async (kind, fields, ...args) => {
    const input = await (await fetch(`${url}/lti13/example?kind=${kind}`)).text();
    return tool.run(['verify', '-', ...flags(fields), ...args], { input });
  };
  const jwks = `${url}/lti13/jwks ${url}/lti13/tool/jwks`;
  for (const kind of ['launch', 'deep-linking', 'assertion']) {
    const { status, stdout, stderr } = await verify(kind, { jwks });
    assert.equal(status, 0, stdout + stderr);
  }
  const faulty = await verify('faulty-launch', { jwks });
  assert.match(faulty.stdout, /^invalid: It has 3 faults: Version.*, Deployment ID.*, Nonce/);

  const keyless = await verify('launch', {});
  assert.match(keyless.stdout + keyless.stderr, /^incomplete: [^]*Give -f jwks=@FILE/);
  for (const [address, status, message] of [
    [`${url}/nothing`, 1, /no key set at .* answered 404/],
    [`${url}/links`, 1, /not JSON with a list called keys/],
    ['http://lms.example/jwks', 2, /must start with https/],
  ]) {
    const refused = await verify('launch', { jwks: address });
    assert.deepEqual([refused.status, refused.stdout], [status, '']);
    assert.match(refused.stderr, message);
  }
  assert.match((await tool.run(['build', 'lti13'])).stderr, /can be verified but not built/);
});
