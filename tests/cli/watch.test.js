// `valence watch`, as separate processes that share a data folder.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { fails, signedIn, standingIn, succeeds } from '../support/checks.js';
import { signedInWithOAuth } from '../support/oauth.js';
import { output, until } from '../support/programs.js';
import { signIn } from '../support/sandbox.js';
import { startSmallLms } from '../support/small-lms.js';

const ONCE = ['watch', '--once', '--json'];
const lines = (stdout) => stdout.split('\n').filter(Boolean).map(JSON.parse);
const notices = async (running) => lines((await succeeds(running)).stdout);
const titles = async (running) => (await notices(running)).map(({ kind, title }) => `${kind} ${title}`);

/** The small course, whose "Tide chart" is due on 3 March 2027 at 17:00 UTC, and a clock that the test sets. */
async function withAClock(t) {
  const [account, lms] = await Promise.all([newAccount(t), startSmallLms(t)]);
  const [clock, key] = [join(account.home, 'clock'), 'A'.repeat(22)];
  const env = {
    VALENCE_HOST: lms.url,
    ...Object.fromEntries(['APP_ID', 'APP_KEY', 'USER_ID', 'USER_KEY'].map((it) => [`VALENCE_${it}`, key])),
    LD_PRELOAD: (await output('faketime', ['-m', 'now', 'printenv', 'LD_PRELOAD'])).trim(),
    FAKETIME_TIMESTAMP_FILE: clock,
    FAKETIME_NO_CACHE: '1',
    // Timers stand still during sleep, and know nothing of a new time.
    FAKETIME_DONT_FAKE_MONOTONIC: '1',
    TZ: 'UTC',
  };
  const setClock = (time) =>
    writeFileSync(clock, `+${Math.round((Date.parse(time) - Date.now()) / 1000)}`.replace('+-', '-'));
  return { account, lms, env, setClock };
}

test('connecting brings no old grades or news, and each notice comes once among processes', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  const first = await notices(valence([...ONCE, '--before', '7d']));
  assert.deepEqual([...new Set(first.map(({ kind }) => kind))], ['due']);
  assert.deepEqual(await notices(valence([...ONCE, '--before', '7d'])), []);

  await sandbox.control({ post_news: { title: 'Room change', course_id: 6607 } });
  const together = await Promise.all([1, 2, 3, 4].map(() => notices(valence([...ONCE, '--before', '7d']))));
  assert.deepEqual(together.flat(), [{ kind: 'news', course: 'Linear Algebra', title: 'Room change' }]);

  await sandbox.control({ post_news: { title: 'Found by another command' } });
  await succeeds(valence(['news']));
  assert.deepEqual(await titles(valence([...ONCE, '--before', '7d'])), ['news Found by another command']);
});

test('a reminder needs no network, and stays owed while it cannot be shown', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  await succeeds(valence(ONCE));
  await sandbox.stop();
  await succeeds(valence(['task', 'add', 'Buy paper', '--due', new Date(Date.now() + 3.6e6).toISOString()]));
  await fails(valence(['watch', '--once']), 1, /Notifications cannot be shown/);
  assert.deepEqual(await notices(valence(ONCE)), [{ kind: 'due', course: null, title: 'Buy paper' }]);
});

test('a sign-in that has ended is told once, and so is the next', async (t) => {
  const { account, sandbox } = await signedIn(t);
  await succeeds(account.valence(ONCE));
  for (let round = 0; round < 2; round += 1) {
    await sandbox.control({ revoke_tokens: true });
    for (const expected of [['sign-in'], []]) {
      const { stdout } = await fails(account.valence(ONCE), 3, /valence login/);
      assert.deepEqual(
        lines(stdout).map(({ kind }) => kind),
        expected,
      );
    }
    await signIn(account);
  }
});

test('with OAuth 2 a token is renewed in silence, and one that cannot be is told once', async (t) => {
  const { account, sandbox } = await signedInWithOAuth(t);
  await succeeds(account.valence(ONCE));
  await sandbox.control({ expire_tokens: true, post_news: { title: 'Room change' } });
  assert.deepEqual(await titles(account.valence(ONCE)), ['news Room change']);
  await sandbox.control({ revoke_tokens: true });
  for (const expected of [1, 0]) {
    const { stdout } = await fails(account.valence(ONCE), 3, /valence login/);
    assert.equal(lines(stdout).filter(({ kind }) => kind === 'sign-in').length, expected);
  }
});

test('after sleep only what is still of use comes, and a change of clock or zone repeats nothing', async (t) => {
  const { account, lms, env, setClock } = await withAClock(t);
  setClock('2027-03-02T18:00Z');
  const watcher = account.startValence(['watch', '--json'], { env });
  assert.equal(JSON.parse(await watcher.firstLine()).title, 'Tide chart');

  // It sleeps through the chart's last reminder and the quiz's first, and a grade is released meanwhile.
  lms.replies['/7/grades/values/myGradeValues/'] = [
    { GradeObjectIdentifier: 1, GradeObjectName: 'Cruise log', DisplayedGrade: 'A' },
  ];
  setClock('2027-03-04T16:00Z');
  await until('two more notices', () => lines(watcher.stdout).length >= 3);
  await watcher.stop('SIGTERM');
  assert.deepEqual(await titles(watcher.ended), ['due Tide chart', 'due Wave check', 'grade Cruise log']);

  for (const [time, TZ] of [
    ['2027-03-04T16:10Z', 'Asia/Tokyo'],
    ['2027-03-03T18:00Z', 'UTC'],
  ]) {
    setClock(time);
    assert.deepEqual(await notices(account.valence(ONCE, { env: { ...env, TZ } })), []);
  }
});

test('one watcher runs for a data folder, and another can follow one that was killed', async (t) => {
  const { account, sandbox, valence } = await standingIn(t);
  const start = async (title) => {
    await succeeds(valence(['task', 'add', title, '--due', new Date(Date.now() + 3.6e6).toISOString()]));
    const watcher = account.startValence(['watch', '--json'], { env: sandbox.env() });
    await until(title, () => watcher.stdout.includes(title));
    return watcher;
  };
  const first = await start('One');
  await fails(valence(['watch', '--json']), 1, /already running/);
  await first.stop();
  const second = await start('Two');
  await second.stop('SIGINT');
  assert.deepEqual(await titles(second.ended), ['due Two']);
  assert.ok(!readdirSync(account.data).includes('watch.lock'));
});

test('while the shared credit is low, an idle round stops at its first call', async (t) => {
  const { account, sandbox, valence } = await standingIn(t);
  await succeeds(valence(ONCE));
  const callsWith = async (credits) => {
    const title = `Task ${credits}`;
    await succeeds(valence(['task', 'add', title, '--due', new Date(Date.now() + 3.6e6).toISOString()]));
    await sandbox.control({ rate_limit: { credits, window_seconds: 60 }, reset_counters: true });
    const watcher = account.startValence(['watch', '--json'], { env: sandbox.env() });
    await until('the round to end', () => watcher.stdout.includes(title));
    await watcher.stop('SIGTERM');
    return (await sandbox.state()).recent.filter(({ path }) => !path.includes('/versions/')).length;
  };
  assert.equal(await callsWith(10_000), 1);
  assert.ok((await callsWith(50_000)) > 10);
});

test('the mirror follows the watcher, and names what its limit or a course’s switch skips', async (t) => {
  const { account, sandbox, valence } = await standingIn(t);
  const has = (path) => existsSync(join(account.home, 'term', path));
  const mirror = async (...more) => (await succeeds(valence([...ONCE, '--mirror', 'term', ...more]))).stderr;
  const syllabus = 'Cell Biology/Start here/BIOL 1010 Syllabus.pdf';
  await succeeds(valence(['courses']));
  await succeeds(valence(['course', '6607', '--mirror', 'off']));
  assert.match(
    await mirror('--max-size', '100B'),
    /Syllabus\.pdf\. It is larger than your limit of 100 bytes/,
  );
  assert.ok(!has(syllabus));
  assert.match(await mirror(), /Linear Algebra.*switched off mirroring/);
  assert.deepEqual([has(syllabus), has('Linear Algebra')], [true, false]);
  assert.equal(await mirror(), '');

  await succeeds(valence(['course', '6607', '--mirror', 'on']));
  await mirror();
  assert.ok(has('Linear Algebra'));
  await sandbox.control({ edit_file: true });
  assert.match(await mirror(), /Files mirrored: 1\./);
});

test('times that cannot be used are refused', async (t) => {
  const { valence } = await standingIn(t);
  await fails(valence([...ONCE, '--before', 'soon']), 2, /such as 30m/);
  await fails(valence([...ONCE, '--before', '15d']), 2, /1 minute to 14 days/);
  await succeeds(valence([...ONCE, '--before', '2D, 90 m']));
});
