// Profiles that sign in with OAuth 2. Both endpoints are always given, so D2L's are never reached.
import { newAccount } from './account.js';
import { succeeds } from './checks.js';
import { signIn, startSandbox } from './sandbox.js';

/** Runs `valence profile add` for an LMS at `url` with the client `oauth`. `args` are added to the command. */
export function addOAuthProfile(account, { url, oauth }, { name = 'Campus', args = [] } = {}) {
  const client = ['--client-id', oauth.client_id, '--callback', oauth.callback];
  const endpoints = ['--auth-url', oauth.auth_url, '--token-url', oauth.token_url];
  return account.valence(['profile', 'add', name, '--host', url, ...client, ...endpoints, ...args], {
    env: { VALENCE_CLIENT_SECRET: oauth.client_secret },
  });
}

/** An account with a keychain, and a sandbox of its own whose profile, "Campus", has nobody signed in. */
export async function withOAuthProfile(t, { display = false } = {}) {
  const [account, sandbox] = await Promise.all([newAccount(t, { keychain: true, display }), startSandbox(t)]);
  await succeeds(addOAuthProfile(account, sandbox));
  return { account, sandbox };
}

/** The same, with `learner` signed in. */
export async function signedInWithOAuth(t, options) {
  const { account, sandbox } = await withOAuthProfile(t, options);
  return { account, sandbox, callback: await signIn(account) };
}

/** The stored tokens of an account with one OAuth 2 profile, put together from their keychain entries. */
export async function storedTokens(account) {
  const { stdout, stderr } = await account.run('secret-tool', [
    'search',
    '--all',
    'service',
    'valence-desktop',
  ]);
  const names = [...(stdout + stderr).matchAll(/^attribute\.username = (.*)$/gm)].map((match) => match[1]);
  const secrets = await account.secrets();
  const entries = names.map((name, index) => [name, secrets[index]]);
  const parts = entries.filter(([name]) => /\/user\/[ab]\/\d+$/.test(name));
  parts.sort(([one], [other]) => one.localeCompare(other, 'en', { numeric: true }));
  const whole = parts.length > 0 ? parts : entries.filter(([name]) => name.endsWith('/user'));
  return JSON.parse(whole.map(([, text]) => text).join(''));
}
