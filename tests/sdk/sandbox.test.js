// D2L's own SDKs must take the sandbox for a Brightspace.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import valence from 'valence';
import { PYTHON, startFor } from '../support/programs.js';
import { logIn, startSandbox } from '../support/sandbox.js';

const WHOAMI = '/d2l/api/lp/1.49/users/whoami';

test('the Python SDK signs in and calls as the user and as the application', async (t) => {
  const { url, app_id, app_key, callback } = await startSandbox(t);
  const script = join(import.meta.dirname, 'sign_in.py');
  const app = startFor(t, PYTHON, [script, new URL(url).host, app_id, app_key, callback]);
  app.stdin.end(`${await logIn(await app.firstLine(), 'learner2')}\n`);
  const { status, stdout, stderr } = await app.ended;
  assert.equal(status, 0, stderr);

  const { whoami, echo, organization, whoami_as_app } = JSON.parse(stdout.split('\n')[1]);
  assert.equal(whoami.FirstName, 'Zoë');
  assert.deepEqual([echo.Method, echo.Query, echo.Body, echo.User], ['PUT', { q: 'a&b' }, '[1]', 'learner2']);
  assert.match(organization.Name, /Sandbox/);
  assert.equal(whoami_as_app, 403);
});

test('the JavaScript SDK signs in, calls, and corrects its clock from the refusal', async (t) => {
  const sandbox = await startSandbox(t);
  const [host, port] = ['http://127.0.0.1', Number(new URL(sandbox.url).port)];
  const app = new valence.ApplicationContext(sandbox.app_id, sandbox.app_key);
  const callback = await logIn(app.createUrlForAuthentication(host, port, sandbox.callback));
  const user = app.createUserContext(host, port, callback);
  const whoami = () => fetch(user.createAuthenticatedUrl(WHOAMI, 'GET'));
  assert.equal((await (await whoami()).json()).UniqueName, 'learner');

  const { searchParams: token } = new URL(callback);
  assert.equal(token.get('x_c'), valence.Util.Sign(`${user.userId}&${user.userKey}`, sandbox.app_key));

  await sandbox.control({ clock_offset: 3600 });
  const refused = await whoami();
  assert.equal(refused.status, 403);
  user.skew = valence.Util.calculateSkew(await refused.text());
  assert.equal((await whoami()).status, 200);

  user.userKey = sandbox.app_key;
  assert.equal(await (await whoami()).text(), 'Invalid Token');
});
