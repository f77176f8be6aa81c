// `valence link`, as a script would use it. The signatures expected are those the specifications print.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { filesHolding } from '../support/checks.js';
import { addProfile, sign, signIn, startSandbox } from '../support/sandbox.js';
import { flags, linkTool, PROTOCOLS } from '../support/links.js';

const EKP = '/ekp/servlet/ekp/authenticationTokenVerifier?userId=joestudent&digest=';
const DIGEST = `${EKP}vf1nZ7R2YSoso%2Bg%2BBLLVog%3D%3D`;
const SALT = { salt: 'OqQ1uao=' };
const MAESTRO_KEY = '03569AD3AFE0B31661F7BC592F2AD7BF8719B94';
const MAESTRO_TIME = 1185810472;
const MAESTRO =
  'https://lms.example.edu/geonext/acme/sha1login.geo?username=John.Doe&timestamp=2007-07-30T15%3A47%3A52Z' +
  '&id=1000&hmac=bd6cb27eb0b5ff841c2e3126da5fb503413faacd';

test('building prints the published links, and nothing else', async (t) => {
  const account = await newAccount(t);
  const ekp = linkTool(account, 'mysecretkey');
  assert.equal(await ekp.build('ekp-external', { userId: 'joestudent', ...SALT }), DIGEST);
  assert.equal(
    await ekp.build('ekp-external', { userId: 'joestudent', ...SALT, digestAlgorithm: 'SHA-1' }),
    `${EKP}4to0Dz9petaXK3rpgA8wnTyj6kk%3D`,
  );
  assert.equal(
    await ekp.build('ekp-delegated', {
      callback: 'portal.example/in',
      userId: 'joestudent',
      nonce: 1234567890,
    }),
    'https://portal.example/in?userId=joestudent&sig=12af2ae4c8f6a1ab9560f8ce79f5fda1',
  );

  const maestro = linkTool(account, MAESTRO_KEY);
  const site = { URL: 'lms.example.edu/geonext/acme', Username: 'John.Doe', ID: 1000 };
  assert.equal(await maestro.build('maestro', site, `--now=${MAESTRO_TIME}`), MAESTRO);
  assert.equal(await maestro.build(' Maestro', { ...site, Timestamp: '2007-07-30T15:47:52Z' }), MAESTRO);

  const login2 = linkTool(account, 'This is a secret!');
  const url = 'https://www.other.server.com/script';
  const values = { sectionid: 'Biology1A', userid: 'student58', name: 'George Smith', status: 'S' };
  const query = 'sectionid=Biology1A&userid=student58&name=George%20Smith&status=S&time=1191196800';
  assert.equal(
    await login2.build('login2', { url, ...values, time: 1191196800 }),
    `${url}?${query}&mac=D3E170AEED79A10994CB9E128D80FAAF`,
  );
  const settings = {
    _URL: url,
    _SectionID: 'sectionid',
    _UserID: 'userid',
    _Timestamp: 'time',
    _MAC: 'mac2',
  };
  assert.equal(
    await login2.build('login2', { ...settings, ...values, _UserEmail: 'NA' }, '--now=1191196800'),
    `${url}?${query}&mac2=48272c0d01f77789dd2e3b8f193c62e5`,
  );
  assert.ok(!existsSync(account.data), 'a link whose secret is given needs no data folder');
});

test('each verdict, with its cause and exit status', async (t) => {
  const account = await newAccount(t);
  const [ekp, maestro] = [linkTool(account, 'mysecretkey'), linkTool(account, MAESTRO_KEY)];
  const at = (seconds) => `--now=${MAESTRO_TIME + seconds}`;
  assert.equal(await ekp.answer(DIGEST, SALT), '0 ekp-external valid null');
  assert.equal(await ekp.answer(DIGEST), '1 ekp-external incomplete null');
  assert.equal(await ekp.answer(decodeURIComponent(DIGEST), SALT), '1 ekp-external invalid plus-as-space');
  assert.equal(
    await ekp.answer(`${EKP}3bexAIteNPzcE3808iuyvQ%3D%3D`, SALT),
    '1 ekp-external invalid salt-as-text',
  );
  assert.equal(await maestro.answer(DIGEST, SALT), '1 ekp-external invalid null');
  assert.equal(await maestro.answer(MAESTRO, {}, at(300)), '0 maestro valid null');
  assert.equal(await maestro.answer(MAESTRO, {}, at(301)), '1 maestro expired null');
  assert.equal(await maestro.answer(MAESTRO, {}, at(-7200)), '1 maestro expired time-zone');
  assert.equal(
    await maestro.answer(MAESTRO.replaceAll('&', '&amp;'), {}, at(0)),
    '1 maestro invalid html-entities',
  );
  assert.equal(await maestro.answer(MAESTRO, {}, at(0), '--protocol=lti11'), '1 lti11 incomplete null');
  assert.equal(await maestro.answer('https://lms.example.edu/?a=1'), '1 null incomplete null');
  assert.equal(await maestro.answer(''), '1 null incomplete null');
  const padded = linkTool(account, `${MAESTRO_KEY}\n`);
  assert.equal(await padded.answer(MAESTRO, {}, at(0)), '1 maestro invalid secret-whitespace');
  assert.match((await padded.run(['build', 'maestro', '-f', 'username=a'])).stderr, /white space around it/);
  const everything = { ...SALT, nonce: 'n', method: 'GET' };
  assert.equal(await maestro.answer(MAESTRO, everything, at(0)), '0 maestro valid null');
});

test('the text report gives a corrected link that verifies, and the one to pass on gives nothing usable', async (t) => {
  const ekp = linkTool(await newAccount(t), 'mysecretkey');
  const args = ['verify', decodeURIComponent(DIGEST), ...flags(SALT)];
  const { stdout, stderr } = await ekp.run([...args, '--explain']);
  assert.match(stdout, /^invalid: .*\n.*\nCause: plus-as-space\n/);
  assert.equal(stdout.trim().split('\n').at(-1), DIGEST);
  assert.match(stderr, /bytes: 3a a4 35 b9 aa/);
  assert.doesNotMatch(stdout + stderr, /mysecretkey/);
  const shared = (await ekp.run([...args, '--report'])).stdout;
  assert.match(shared, /plus-as-space/);
  assert.doesNotMatch(shared, /mysecretkey|BLLVog/);
});

test('a link from an e-mail or a file verifies as the clean one does', async (t) => {
  const maestro = linkTool(await newAccount(t), MAESTRO_KEY);
  const wrapped = `> <${MAESTRO.replace(/.{40}/g, '$&\r\n> ')}>\r\n`;
  const args = ['verify', '-', `--now=${MAESTRO_TIME}`];
  assert.equal(await maestro.answer(wrapped, {}, args[2]), '0 maestro valid null');
  for (const input of [wrapped, Buffer.from(`\ufeff${wrapped}`, 'utf16le')]) {
    assert.equal((await maestro.run(args, { input })).status, 0);
  }
  for (const size of [1_000_001, 50_000_000]) {
    const { status, stderr } = await maestro.run(args, { input: MAESTRO.padEnd(size, 'a') });
    assert.equal(status, 1);
    assert.match(stderr, /over 1 MB|larger than the limit/);
  }
});

test('what is missing or mistyped is named, with the way to give it', async (t) => {
  const account = await newAccount(t);
  const cases = [
    [undefined, ['build', 'maestro', '-f', 'username=a'], 2, /VALENCE_LINK_SECRET/],
    [undefined, ['verify', MAESTRO], 1, /VALENCE_LINK_SECRET/],
    [undefined, ['build', 'valence-login'], 3, /VALENCE_APP_ID, or use a profile/],
    ['s', ['verify', DIGEST], 1, /-f salt=/],
    ['s', ['verify', DIGEST, '-f', 'slat=x'], 2, /no field called “slat”.* salt/],
    ['s', ['build', 'maestro'], 2, /-f username=/],
    ['s', ['build', 'maestro', '-f', 'username'], 2, /not NAME=VALUE/],
    ['s', ['build', 'maestro', '-f', 'username=a', '-f', 'algorithm=md4'], 2, /one of sha1, sha256/],
    ['s', ['build', 'saml'], 2, /no protocol called "saml".* lti11/],
    ['s', ['verify', MAESTRO, '--protocol', 'saml'], 2, /no protocol called "saml"/],
    ['s', ['verify', MAESTRO, '--now', 'noon'], 2, /--now/],
    ['s', ['build', '--settings', 'none'], 1, /no link settings named “none”/],
    ['s', ['build', 'maestro', '-f', 'username=a', '-f', 'secret=@/dev/null'], 2, /null is empty/],
    ['s', ['build', 'login2', '-f', 'url=a.example', '-f', 'guid=7'], 0, /guid is not in the link/],
    ['s', ['build', 'login2', '-f', 'url=a.example', '-f', 'window=7'], 0, /window is not in the link/],
  ];
  for (const [secret, args, status, message] of cases) {
    const result = await linkTool(account, secret).run(args);
    assert.equal(result.status, status, `${args}: ${result.stderr}`);
    assert.match(result.stderr, message);
  }
});

test('a secret comes from a file, not an argument, and other values stay text', async (t) => {
  const account = await newAccount(t);
  const tool = linkTool(account);
  const fields = { userId: 'joestudent', ...SALT };
  const refused = await tool.run(['build', 'ekp-external', ...flags({ ...fields, key: 'mysecretkey' })]);
  assert.deepEqual([refused.status, refused.stdout], [2, '']);
  assert.doesNotMatch(refused.stderr, /mysecretkey/);
  for (const encoding of ['utf8', 'utf16le']) {
    writeFileSync(join(account.home, 'key'), '\ufeffmysecretkey\r\n', encoding);
    assert.equal(await tool.build('ekp-external', { ...fields, key: '@key' }), DIGEST);
  }
  const link = await tool.build('ekp-delegated', { userId: '@key=&é', nonce: 'n', key: '@key' });
  const sig = createHash('md5').update('@key=&émysecretkeyn').digest('hex');
  assert.equal(link, `?userId=%40key%3D%26%C3%A9&sig=${sig}`);
});

test('the help names every protocol, and each lists its fields', async (t) => {
  const tool = linkTool(await newAccount(t));
  const help = (await tool.run(['build', '--help'])).stdout;
  for (const protocol of PROTOCOLS) {
    assert.match(help, new RegExp(`^  ${protocol} +\\w`, 'm'));
    assert.match((await tool.run(['fields', protocol])).stdout, /Fields\n[^]*VALENCE_[^]*Weaknesses: \w/);
  }
});

test('a Valence link is incomplete while the variables lack a key', async (t) => {
  const tool = linkTool(await newAccount(t), undefined, { VALENCE_HOST: 'lms.example.edu' });
  assert.equal(await tool.answer('app://done?x_a=a&x_b=b&x_c=c'), '1 valence-callback incomplete null');
});

test('Valence links take their keys from the variables', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t), startSandbox(t)]);
  const tool = linkTool(account, undefined, sandbox.env());
  const [user] = sandbox.users;
  const parameter = (link, name) => new URL(link).searchParams.get(name);

  const login = await tool.build('valence-login', { x_target: sandbox.callback });
  assert.equal(parameter(login, 'x_b'), sign(sandbox.app_key, sandbox.callback));
  assert.equal(await tool.answer(login), '0 valence-login valid null');

  const callback = await tool.build('valence-callback');
  assert.equal(parameter(callback, 'x_c'), sign(sandbox.app_key, `${user.user_id}&${user.user_key}`));
  assert.equal(await tool.answer(callback), '0 valence-callback valid null');
  const shown = await tool.run(['verify', callback, '--json', '--explain']);
  for (const key of [user.user_key, sandbox.app_key]) assert.ok(!(shown.stdout + shown.stderr).includes(key));

  const path = '/d2l/api/lp/1.50/users/whoami';
  assert.equal((await fetch(await tool.build('valence-call', { path }))).status, 200);
  const post = await tool.build('valence-call', { path, method: 'post' }, '--now=1700000000');
  assert.equal(parameter(post, 'x_d'), sign(user.user_key, `POST&${path}&1700000000`));
  assert.equal(await tool.answer(post, { method: 'POST' }, '--now=1700000000'), '0 valence-call valid null');
  assert.equal(await tool.answer(post, {}, '--now=1700000000'), '1 valence-call invalid wrong-method');
});

test('Valence links take their keys from a profile, for its own host only', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t, { keychain: true }), startSandbox(t)]);
  await addProfile(account, sandbox);
  await signIn(account);
  const tool = linkTool(account, undefined, { VALENCE_APP_KEY: sandbox.app_key });
  const path = '/d2l/api/lp/1.50/users/whoami';
  const call = await tool.build('valence-call', { path });
  assert.equal((await fetch(call)).status, 200);
  assert.equal(await tool.answer(call), '0 valence-call valid null');
  const elsewhere = await tool.run(['build', 'valence-call', ...flags({ path, host: 'other.example' })]);
  assert.deepEqual([elsewhere.status, elsewhere.stdout], [2, '']);
});

test('each example is accepted when sent, and a wrong one fails the command', async (t) => {
  const tool = linkTool(await newAccount(t));
  for (const protocol of PROTOCOLS) {
    const { status, stderr } = await tool.run(['build', protocol, '--example', '--send']);
    assert.equal(status, 0, stderr);
    assert.match(stderr, /^200 (GET|POST) /m);
  }
  const stale = await tool.run(['build', 'maestro', '--example', '--send', '--now=1']);
  assert.equal(stale.status, 1);
  assert.match(stale.stderr, /^403 GET [^]*5 minutes/m);
});

test('saved settings keep their secret in the keychain alone', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const fields = { url: 'lms.example.edu/geonext/acme', username: 'John.Doe' };
  await linkTool(account, MAESTRO_KEY).build('maestro', fields, '--save=Acme');
  assert.deepEqual(await account.secrets(), [MAESTRO_KEY]);
  assert.notDeepEqual(filesHolding(account.data, ['John.Doe']), []);
  assert.deepEqual(filesHolding(account.home, [MAESTRO_KEY]), []);

  const tool = linkTool(account);
  const again = ['--settings=acme', `--now=${MAESTRO_TIME}`];
  assert.equal((await tool.run(['build', ...again])).stdout, `${MAESTRO}\n`);
  assert.equal(await tool.answer(MAESTRO, {}, ...again), '0 maestro valid null');
  assert.match((await tool.run(['build', 'lti11', ...again])).stderr, /are for maestro/);
  assert.equal((await tool.run(['settings'])).stdout, 'Acme\tmaestro\n');
  assert.equal((await tool.run(['settings', '--remove', 'Acme'])).status, 0);
  assert.deepEqual(await account.secrets(), []);
});

test('with no keychain, settings are saved without their secret and still work with it', async (t) => {
  const account = await newAccount(t);
  const tool = linkTool(account, MAESTRO_KEY);
  const fields = { url: 'lms.example.edu/geonext/acme', username: 'John.Doe' };
  const saved = await tool.run(['build', 'maestro', ...flags(fields), '--save=Acme']);
  assert.match(saved.stderr, /without its secrets/);
  assert.deepEqual(filesHolding(account.home, [MAESTRO_KEY]), []);
  assert.equal(await tool.build('maestro', {}, '--settings=Acme', `--now=${MAESTRO_TIME}`), MAESTRO);
});
