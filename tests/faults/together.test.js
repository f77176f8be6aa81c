// Several commands at once on one data folder.
import assert from 'node:assert/strict';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { json, profiles, signedIn, sql, standingIn, succeeds, WHOAMI, whoami } from '../support/checks.js';
import { signIn } from '../support/sandbox.js';
import { startSmallLms } from '../support/small-lms.js';

const times = (count, run) => Array.from({ length: count }, (_, index) => run(index));
const add = (account, name, key) =>
  account.valence(['profile', 'add', name, '--host', 'learn.example.edu', '--app-id', 'App'], {
    env: { VALENCE_APP_KEY: key },
  });

test('20 commands make one new data folder between them, and every call is in its history', async (t) => {
  const { account, valence } = await standingIn(t);
  const results = await Promise.all(times(20, () => succeeds(valence(['api', WHOAMI]))));
  assert.deepEqual(
    results.map(({ stderr }) => stderr),
    Array(20).fill(''),
  );
  const recorded = `SELECT count(*) FROM history WHERE summary LIKE '%whoami%'`;
  assert.deepEqual(await sql(account, recorded), [[20]]);
});

test('calls, refreshes, new profiles and a sign-in all succeed side by side', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await sandbox.control({ clock_offset: 3600 });
  const campus = ['--profile', 'Campus'];
  const [people] = await Promise.all([
    Promise.all(times(8, () => whoami(account, campus))),
    ...times(3, () => json(account.valence(['due', '--json', ...campus]))),
    ...times(6, (index) => succeeds(add(account, `P${index}`, `Key${index}`))),
    signIn({ startValence: (args) => account.startValence([...args, ...campus]) }),
  ]);
  assert.deepEqual(people, Array(8).fill('learner'));
  const exported = await Promise.all(
    times(6, (index) => json(account.valence(['profile', 'export', `P${index}`]))),
  );
  assert.deepEqual(
    exported.map((file) => file.app_key),
    times(6, (index) => `Key${index}`),
  );
  assert.equal((await account.secrets()).length, 8);
  assert.deepEqual(await sql(account, 'PRAGMA integrity_check'), [['ok']]);
});

test('of several that add one name, one wins, and only its key is kept', async (t) => {
  const account = await newAccount(t, { keychain: true });
  const results = await Promise.all(
    times(8, (index) => add(account, index % 2 ? 'École' : 'éCOLE', `Key${index}`)),
  );
  const winner = results.findIndex(({ status }) => status === 0);
  assert.equal(results.filter(({ stderr }) => /already a profile/.test(stderr)).length, 7);
  assert.equal((await profiles(account)).length, 1);
  assert.deepEqual(await account.secrets(), [`Key${winner}`]);
});

test('two commands that store at the same moment both keep what they fetched', async (t) => {
  const [account, lms] = await Promise.all([newAccount(t), startSmallLms(t)]);
  const keys = ['APP_ID', 'APP_KEY', 'USER_ID', 'USER_KEY'].map((name) => [
    `VALENCE_${name}`,
    'A'.repeat(22),
  ]);
  const env = { VALENCE_HOST: lms.url, ...Object.fromEntries(keys) };
  const first = async (...args) => (await json(account.valence([...args, '--json'], { env }))).items[0];
  // A large snapshot takes long to read and write, which makes the two overlap.
  lms.replies['/7/quizzes/'].Objects = times(600, (QuizId) => ({ QuizId, DueDate: '2031-01-05T10:00:00Z' }));
  await succeeds(account.valence(['refresh'], { env }));
  for (const mark of ['A', 'B', 'C', 'D']) {
    lms.replies['/7/grades/values/myGradeValues/'] = [{ GradeObjectIdentifier: 1, DisplayedGrade: mark }];
    lms.replies['/7/news/'] = [{ Id: 1, Title: mark }];
    for (const more of [[], ['--offline']]) {
      const [{ grade }, { title }] = await Promise.all([first('grades', ...more), first('news', ...more)]);
      assert.deepEqual([grade, title], [mark, mark]);
    }
  }
});
