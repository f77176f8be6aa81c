// Generated Valence requests, and the three programs that sign them.
import { join } from 'node:path';
import { output, PYTHON, TARGET } from '../support/programs.js';

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const WORDS = ['users', 'whoami', 'myGradeValues', 'dropbox', 'Folders', 'news', 'TOC', 'myEvents'];
// The SDKs disagree with each other on `+` and on escaped capitals and delimiters, so those are left out.
const ODD_WORDS = [
  'Week%201',
  'caf%C3%A9',
  '%E6%95%B0%E5%AD%A6',
  '100%25',
  "it's_(2).PDF",
  'a~b,c;d=e:f@g&h',
];
const CALLBACKS = ['valence-desktop://auth/', 'http://127.0.0.1:8574/', 'https://App.example/é?a=b c&d=%2F'];

/** The same `count` requests on every run: four in five are calls, the rest sign-ins. */
export function generate(count) {
  let state = 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const pick = (choices) => choices[below(choices.length)];
  const token = () => Array.from({ length: 22 }, () => pick(ALPHABET)).join('');
  const segment = () => (below(10) === 0 ? pick(ODD_WORDS) : below(3) === 0 ? below(1e6) : pick(WORDS));
  return Array.from({ length: count }, (_, index) => {
    const app = { app_id: token(), app_key: token() };
    if (index % 5 === 4) return { ...app, callback: pick(CALLBACKS) + token() };
    const route = Array.from({ length: 1 + below(5) }, segment).join('/');
    return {
      ...app,
      ...(below(10) > 0 && { user_id: token(), user_key: token() }),
      method: pick(['GET', 'get', 'POST', 'Put', 'DELETE']),
      path: `/d2l/api/${pick(['lp', 'le'])}/1.${below(101)}/${route}${pick(['', '/'])}`,
      time: below(2147483647),
    };
  });
}

/** Each signer's command. They all behave as `crates/lms-signing/examples/sign.rs` describes. */
export const signers = (profile) => ({
  ours: [join(TARGET, profile, 'examples/sign')],
  python: [PYTHON, join(import.meta.dirname, 'sign.py')],
  javascript: [process.execPath, join(import.meta.dirname, 'sign.js')],
});

/** The lines that a signer prints for `requests`. */
export async function sign([program, ...args], requests, flags = []) {
  const input = requests.map((request) => `${JSON.stringify(request)}\n`).join('');
  return (await output(program, [...args, ...flags], { input })).trim().split('\n');
}
