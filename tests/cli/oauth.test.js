// Signing in with OAuth 2, and using the sign-in.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, filesHolding, json, profiles, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { tree } from '../support/mirror.js';
import { addOAuthProfile, signedInWithOAuth, storedTokens, withOAuthProfile } from '../support/oauth.js';
import { addProfile, logIn, signIn, startSandbox } from '../support/sandbox.js';

/** Starts `valence login`, and pastes what `answer` makes of its address. */
async function pasteInto(account, answer) {
  const login = account.startValence(['login', '--no-browser']);
  login.stdin.end(`${await answer(await login.firstLine())}\n`);
  return login.ended;
}

const checkOf = async (account, name, options) =>
  JSON.parse((await account.valence(['doctor', '--json'], options)).stdout).find((it) => it.name === name);

test('with the same term, ID/Key, OAuth 2 and a token in a variable give the same data', async (t) => {
  const { account, sandbox } = await signedInWithOAuth(t);
  await addProfile(account, sandbox, 'Keys');
  await signIn(account);
  const bare = await newAccount(t);
  const env = { VALENCE_HOST: sandbox.url, VALENCE_ACCESS_TOKEN: sandbox.oauth.access_token };
  const ways = [
    (args) => account.valence([...args, '--profile', 'Keys']),
    (args) => account.valence([...args, '--profile', 'Campus']),
    (args) => bare.valence(args, { env }),
  ];
  for (const command of ['due', 'grades', 'standing', 'news', 'courses']) {
    const results = [];
    for (const valence of ways)
      results.push({ ...(await json(valence([command, '--json']))), updated: null });
    assert.ok(results[0].items.length > 0, command);
    assert.deepEqual(results.slice(1), [results[0], results[0]], command);
  }

  const mirrors = [];
  for (const [index, valence] of ways.entries()) {
    const folder = join(account.home, `mirror-${index}`);
    const { status, stdout, stderr } = await valence(['sync', folder]);
    assert.doesNotMatch(stdout + stderr, /scope/);
    mirrors.push([status, Object.entries(tree(folder)).sort()]);
  }
  assert.ok(mirrors[0][1].length > 10);
  assert.deepEqual(mirrors.slice(1), [mirrors[0], mirrors[0]]);
  assert.equal((await sandbox.state()).refreshes, 0);
});

test('the sign-in address is that of RFC 6749 with PKCE, and each has its own state and challenge', async (t) => {
  const { account, sandbox } = await withOAuthProfile(t);
  const addresses = [];
  const note = (address) => (addresses.push(new URL(address)), logIn(address, 'learner2'));
  const { stdout, stderr } = await succeeds(pasteInto(account, note));
  assert.match(stdout, /Signed in as Zoë Placeholder/);
  assert.ok(stderr.includes(`You log in at ${sandbox.url}, and ${sandbox.url} then gets access`));
  const untidy = async (address) => ` "${(await note(address)).replace('&', '&amp;')}#_=_" \r`;
  await succeeds(pasteInto(account, untidy));

  const [first, second] = addresses.map((address) => Object.fromEntries(address.searchParams));
  const { state, code_challenge, scope, ...fixed } = first;
  assert.deepEqual(fixed, {
    response_type: 'code',
    client_id: sandbox.oauth.client_id,
    redirect_uri: sandbox.oauth.callback,
    code_challenge_method: 'S256',
  });
  assert.match(`${state} ${code_challenge}`, /^\w{32} [\w-]{43}$/);
  assert.ok(state !== second.state && code_challenge !== second.code_challenge);
  assert.ok(
    scope.split(' ').every((one) => /:read(only)?$|^core:\*:\*$/.test(one)),
    scope,
  );
});

test('a callback counts once, for its own sign-in, and a failed one leaves the working sign-in', async (t) => {
  const { account, sandbox, callback } = await signedInWithOAuth(t);
  const spoiled = (spoil) => pasteInto(account, async (address) => spoil(await logIn(address, 'learner2')));
  const refusedWith = (error) => spoiled((good) => good.replace(/code=\w+/, `error=${error}`));
  await fails(
    spoiled(() => callback),
    1,
    /already been used/,
  );
  await fails(
    spoiled((good) => good.replace('state=', 'state=0')),
    1,
    /belongs to a different sign-in/,
  );
  await fails(
    spoiled((good) => good.replace(/&state=.*/, '')),
    1,
    /it has no state/,
  );
  await fails(
    spoiled(() => sandbox.oauth.callback),
    1,
    /it has no code/,
  );
  await fails(
    spoiled((good) => good.replace('code=', 'code=0')),
    1,
    /code in that callback was refused/,
  );
  await fails(
    spoiled((good) => `${good}&code=0`),
    1,
    /two different values for code/,
  );
  await fails(refusedWith('access_denied'), 1, /You did not allow access/);
  await fails(refusedWith('invalid_scope'), 1, /register these.*news:newsitems:read/);

  // A code from another sign-in of the same client is of no use without that one's verifier.
  const otherChallenge = createHash('sha256').update('another verifier').digest('base64url');
  const injected = (address) =>
    logIn(address.replace(/(?<=code_challenge=)[\w-]+/, otherChallenge), 'learner2');
  await fails(pasteInto(account, injected), 1, /code in that callback was refused/);
  assert.equal(await whoami(account), 'learner');
});

test('what is wrong with the registration is named before anyone logs in', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t, { keychain: true }), startSandbox(t)]);
  const faults = [
    [{ client_id: 'unknown' }, /Check the client ID/],
    [{ callback: 'https://localhost:8574/other' }, /different redirect URI.*8574\/other/],
    [{ auth_url: `${sandbox.url}/nothing` }, /no OAuth 2 sign-in/],
    [{}, /invalid_scope.*take the others out of the profile: everything/, ['--scope', 'everything']],
  ];
  for (const [index, [change, message, args]] of faults.entries()) {
    const lms = { ...sandbox, oauth: { ...sandbox.oauth, ...change } };
    await succeeds(addOAuthProfile(account, lms, { name: `P${index}`, args }));
    await fails(account.valence(['login', '--no-browser']), 1, message);
    assert.match((await checkOf(account, 'Login')).detail, message);
  }
  await succeeds(
    addOAuthProfile(account, { ...sandbox, oauth: { ...sandbox.oauth, client_secret: 'wrong' } }),
  );
  assert.match((await checkOf(account, 'Login')).detail, /invalid_client.*Check the client ID and secret/);
  await fails(pasteInto(account, logIn), 1, /Check the client ID and secret/);
  await fails(account.valence(['api', WHOAMI]), 3, /Nobody is signed in/);
});

test('a profile that cannot be used is refused, and untidy values are tidied', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t, { keychain: true }), startSandbox(t)]);
  const add = (change, args) =>
    addOAuthProfile(account, { ...sandbox, oauth: { ...sandbox.oauth, ...change } }, { args });
  await fails(add({ token_url: 'ftp://127.0.0.1/token' }), 2, /token endpoint must be a whole https/);
  await fails(add({ auth_url: '' }), 2, /both the authorization and the token endpoint/);
  await fails(add({ client_secret: '' }), 2, /client secret is empty/);
  await fails(add({ client_secret: 'two words' }), 2, /Character 4 of the client secret/);
  await fails(add({ callback: ' ' }), 2, /redirect URI is empty/);
  await fails(add({}, ['--app-id', 'x']), 2, /cannot be used with/);
  assert.deepEqual([await profiles(account), await account.secrets()], [[], []]);

  const scopes = ['--scope', ' "users:own_profile:read,\r\n a:b:read,write,core:*:*"'];
  await succeeds(add({ client_secret: ` ${sandbox.oauth.client_secret}\n` }, scopes));
  const [{ connection, real }] = await profiles(account);
  assert.deepEqual([connection.scope, real], ['users:own_profile:read a:b:read,write core:*:*', false]);
  await signIn(account);
  await fails(account.valence(['api', '--app', WHOAMI]), 2, /never as the app alone/);
});

test('a missing scope is named, costs only its source, and causes no refresh', async (t) => {
  const { account, sandbox } = await withOAuthProfile(t);
  await sandbox.control({ withhold_scope: 'quizzing:quizzes:read' });
  await signIn(account);
  const lacking = await json(account.valence(['due', '--json']));
  const named = lacking.unavailable.filter(({ reason }) =>
    /quizzing:quizzes:read.*administrator/.test(reason),
  );
  assert.deepEqual([...new Set(named.map(({ source }) => source))], ['quizzes']);
  await fails(account.valence(['api', '/d2l/api/le/{le}/6606/quizzes/']), 1, /scope quizzing:quizzes:read/);
  assert.equal((await sandbox.state()).refreshes, 0);
  const scopes = await checkOf(account, 'Scopes');
  assert.match(`${scopes.health} ${scopes.detail}`, /^warning .* needs quizzing:quizzes:read\. Ask/);

  await sandbox.control({ withhold_scope: null });
  await signIn(account);
  assert.equal((await checkOf(account, 'Scopes')).health, 'ok');
  const whole = await json(account.valence(['due', '--json']));
  const others = ({ items }) =>
    items.filter(({ kind }) => kind === 'assignment').map((it) => [it.title, it.status]);
  assert.ok(others(whole).length > 0);
  assert.deepEqual(others(lacking), others(whole));
  assert.doesNotMatch(JSON.stringify(whole.unavailable), /scope/);
});

test('an institution file carries an OAuth 2 profile, and a new endpoint never gets the old tokens', async (t) => {
  const { account, sandbox } = await withOAuthProfile(t);
  const file = await json(account.valence(['profile', 'export']));
  const { access_token, ...client } = sandbox.oauth;
  const head = { format: 'valence-desktop-institution', version: 2, kind: 'oauth', name: 'Campus' };
  assert.deepEqual(file, { ...head, host: sandbox.url, ...client, scope: file.scope });
  assert.ok(access_token && file.scope.includes('core:*:*'));

  const learner = await newAccount(t, { keychain: true });
  const open = (changes) => {
    const text = JSON.stringify({ ...file, ...changes }, null, 2).replaceAll('\n', '\r\n');
    writeFileSync(join(learner.home, 'campus.json'), Buffer.from(`\ufeff${text}`, 'utf16le'));
    return learner.valence(['profile', 'import', 'campus.json']);
  };
  await fails(open({ client_secret: undefined }), 1, /“client_secret” is missing/);
  await fails(open({ kind: 'other' }), 1, /newer version/);
  assert.match((await succeeds(open({}))).stderr, /You log in at .* then gets access/);
  await signIn(learner);
  assert.match((await succeeds(open({ scope: 'core:*:*' }))).stderr, /Updated/);
  assert.equal(await whoami(learner), 'learner');

  const moved = await succeeds(open({ token_url: file.token_url.replace('127.0.0.1', 'localhost') }));
  assert.match(moved.stderr, /localhost:\d+ issues the token/);
  await fails(learner.valence(['api', WHOAMI]), 3, /Nobody is signed in/);
  assert.equal((await learner.secrets()).length, 1);
});

test('VALENCE_ACCESS_TOKEN needs no keychain, and says what to do when it has ended', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t), startSandbox(t)]);
  const given = (token) => ({ env: { VALENCE_HOST: sandbox.url, VALENCE_ACCESS_TOKEN: token } });
  const good = given(` Bearer ${sandbox.oauth.access_token}\n`);
  const { stderr } = await succeeds(account.valence(['api', WHOAMI, '--explain'], good));
  assert.match(stderr, /Authorization = Bearer \(hidden\)[^]*Expires = 20\d\d-[^]*Scopes = \*:\*:\*/);
  await succeeds(account.valence(['doctor'], good));
  await fails(account.valence(['login', '--no-browser'], good), 2, /no app to sign in to/);
  await fails(
    account.valence(['api', WHOAMI], given('two words')),
    2,
    /VALENCE_ACCESS_TOKEN: An access token is/,
  );
  await sandbox.control({ expire_tokens: true });
  await fails(account.valence(['api', WHOAMI], good), 3, /Put a new token in VALENCE_ACCESS_TOKEN/);
  assert.deepEqual(filesHolding(account.home, [sandbox.oauth.access_token.slice(-40)]), []);
});

test('no token, code or secret is in any file or in anything printed, and signing out removes them', async (t) => {
  const { account, sandbox } = await withOAuthProfile(t);
  account.env.VALENCE_LOG = 'trace';
  const code = new URL(await signIn(account)).searchParams.get('code');
  const { client_id, client_secret } = sandbox.oauth;
  const secrets = [code, client_secret, btoa(`${client_id}:${client_secret}`)];
  let printed = '';
  const valence = async (args) => {
    const { stdout, stderr } = await account.valence(args);
    printed += stdout + stderr;
  };
  for (const control of [{ expire_tokens: true }, { revoke_tokens: true }]) {
    const { access_token, refresh_token } = await storedTokens(account);
    secrets.push(access_token.slice(-40), access_token.slice(300, 400), refresh_token);
    // The server repeats all that it is sent, the header and a token typed by mistake included.
    const careless = ['api', `/d2l/api/sandbox/echo/x?t=${access_token}`, '-d', `"${refresh_token}"`];
    printed += (await succeeds(account.valence([...careless, '--explain']))).stderr;
    for (const args of [['due'], ['doctor'], ['profile', 'list', '--json']]) await valence(args);
    await sandbox.control(control);
    await valence(['api', WHOAMI, '--explain']);
  }
  assert.match(printed, /Step G–H: Token refreshed[^]*A retry, with a new access token[^]*invalid_grant/);
  assert.deepEqual(
    secrets.filter((secret) => printed.includes(secret)),
    [],
  );
  assert.deepEqual(filesHolding(account.home, secrets), []);
  // The search can find things: the client ID is not secret.
  assert.ok(filesHolding(account.data, [client_id]).length > 0);
  assert.match(
    readdirSync(join(account.data, 'logs'))
      .map((name) => readFileSync(join(account.data, 'logs', name)))
      .join(),
    /Token refreshed/,
  );

  await succeeds(account.valence(['logout']));
  assert.equal((await account.secrets()).length, 1);
  await succeeds(account.valence(['profile', 'remove', 'Campus']));
  assert.deepEqual(await account.secrets(), []);
});
