// The learner's pages in the real window, held against what the sandbox knows to be true.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { signInThroughWindow } from '../support/login.js';
import { until } from '../support/programs.js';
import { addProfile, signIn, startSandbox } from '../support/sandbox.js';
import { openWindow } from '../support/window.js';

const NEW = '[aria-label="New since your last visit"]';

async function campus(t) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  await addProfile(account, sandbox);
  return { account, sandbox };
}

/** A window in which the learner is already signed in, after `changes` to the sandbox. */
async function signedInWindow(t, changes = {}) {
  const { account, sandbox } = await campus(t);
  await signIn(account);
  await sandbox.control(changes);
  return { account, sandbox, window: await openWindow(account) };
}

async function refresh(window) {
  await window.seesNo('Refreshing');
  await window.click('Refresh');
}

/** Compares every row of Today with the sandbox's deadlines. */
async function assertDeadlines(window, deadlines) {
  await window.click('Past and done');
  await window.sees('Quiz 1: Cell structure');
  const rows = await window.run(() =>
    [...document.querySelectorAll('.due')].map((row) => [
      row.querySelector('time').dateTime,
      ...['.title', '.course', '.kind'].map((part) => row.querySelector(part).textContent),
      row.querySelector('.status')?.textContent ?? 'Status unknown',
    ]),
  );
  const statusOf = (shown) =>
    /^(Status unknown|Graded)$/.test(shown) ? 'unknown' : /^Not? /.test(shown) ? 'open' : 'submitted';
  assert.deepEqual(
    rows
      .map(([when, title, course, kind, status]) => [
        when,
        title,
        course,
        kind.toLowerCase(),
        statusOf(status),
      ])
      .sort(),
    deadlines.map((it) => [it.day ?? it.due, it.title, it.course, it.kind, it.status]).sort(),
  );
}

async function openCourse(window, name, tab) {
  await window.go('Courses');
  await window.click(name, '.cards');
  await window.click(tab, '[role=tablist]');
}

test('a learner signs in, reads and downloads, and sees it all again with the server stopped', async (t) => {
  const { account, sandbox } = await campus(t);
  const truth = await sandbox.truth();
  async function readEverything(window) {
    await assertDeadlines(window, truth.deadlines);
    await window.sees(/Could not read quizzes in \w+, quizzes in The Silk Roads and 1 more/);
    await openCourse(window, 'Cell Biology', 'Grades');
    await window.sees(/Lab report 2: Microscopy[^]*?18\.5 \/ 20\s+A clear method and careful drawings/);
    await window.click('Announcements');
    await window.sees(/Midterm study guide is up[^]*?The exam covers units 1 to 3/);
  }

  const window = await openWindow(account);
  await signInThroughWindow(window, 'Sign in');
  await readEverything(window);
  await window.click('Download Midterm study guide.pdf');
  const saved = join(account.home, 'Downloads/Midterm study guide.pdf');
  await window.sees(`Saved ${saved}`);
  assert.equal(
    createHash('sha256').update(readFileSync(saved)).digest('hex'),
    truth.files.find((file) => file.name === 'Midterm study guide.pdf').sha256,
  );

  await sandbox.stop();
  await window.quit();
  const again = await openWindow(account);
  await again.sees(/Brightspace cannot be reached\. This is what was fetched (just now|\d+ minutes? ago)/);
  await again.audit('learner-offline');
  await readEverything(again);
  await again.click('Download Midterm study guide.pdf');
  await again.sees('Midterm study guide.pdf was not downloaded.');

  // A keychain that never answers does not hold the page up either.
  await again.quit();
  process.kill(account.keychain.pid, 'SIGSTOP');
  await assertDeadlines(await openWindow(account), truth.deadlines);
});

test('a script in a title or a text does nothing, and no remote image loads unasked', async (t) => {
  const { sandbox, window } = await signedInWindow(t);
  async function assertInert(shown) {
    await window.sees(shown);
    const live = 'main :is(script, img, iframe, [onerror], [onload], a[href^=javascript], .rich [style])';
    assert.deepEqual(
      await window.run((live) => [...document.querySelectorAll(live)].map((it) => it.outerHTML), live),
      [],
    );
  }
  await assertInert('Lab 5: <img src=x onerror="window.sandboxScriptRan=true">');
  await window.go('Search');
  await window.fill('Search your courses', 'escap');
  await assertInert('Why we escape <script>window.sandboxScriptRan=true</script>');
  for (const tab of ['Grades', 'Assignments', 'Announcements']) {
    await openCourse(window, 'Web Security', tab);
    await assertInert('Nothing in this notice should run or load by itself.');
  }
  await window.click('A link that is a script');
  await window.click('[Image: A remote image]');
  const [image] = await until('the browser', () => window.visited().length > 0 && window.visited());
  assert.equal(await window.run(() => 'sandboxScriptRan' in window), false);
  assert.equal((await sandbox.state()).remote_image_loads, 0);

  // The address that went to the browser is the one that the sandbox counts.
  assert.equal(new URL(image).origin, sandbox.url);
  await fetch(image);
  assert.equal((await sandbox.state()).remote_image_loads, 1);
});

test('every page is accessible, in both themes and in a small window', async (t) => {
  const { window } = await signedInWindow(t);
  await window.sees('Lab report 3: Osmosis');
  await window.audit('learner-today');
  await window.go('Courses');
  await window.sees(/Cell Biology[^]*Upcoming\s+Genetics[^]*Ended[^]*General Chemistry/);
  await window.audit('learner-courses');
  for (const [tab, shown] of Object.entries({
    Announcements: 'Welcome to Cell Biology',
    Grades: 'Watch your units.',
    Assignments: 'microscopy-report (marked).pdf',
    Content: 'Class data',
  })) {
    await openCourse(window, 'Cell Biology', tab);
    await window.sees(shown);
    await window.audit(`learner-${tab.toLowerCase()}`);
  }
  await openCourse(window, 'Oceanography', 'Announcements');
  await window.sees('Hello Sam.');
  const tops = await window.run(() =>
    [...document.querySelector('mfrac').children].map((it) => it.getBoundingClientRect().top),
  );
  assert.ok(tops[0] + 5 < tops[1], 'the fraction is drawn with its top above its bottom');
  await window.audit('learner-formula');
  await window.go('Courses');
  await window.click('Announcements from Sandbox University');
  await window.sees('Campus closes early on Friday');
  await window.go('Files');
  await window.sees('BIOL 1010 Syllabus.pdf');
  await window.audit('learner-files');
  await window.go('Search');
  await window.fill('Search your courses', 'lab');
  await window.sees(/\d+ results/);
  await window.audit('learner-search');
});

test('what is new, ticks, search and export work, by keyboard too', async (t) => {
  const { account, sandbox, window } = await signedInWindow(t);
  const focused = () =>
    window.run(() => document.activeElement.ariaLabel ?? document.activeElement.innerText);
  await window.sees('Midterm study guide is up', NEW);
  await window.click('as seen');
  await window.sees('Nothing new was found', NEW);

  await sandbox.control({ post_news: { title: 'Room change', html: '<p>We meet in the annex.</p>' } });
  await window.press('F5');
  await window.sees(/Mark 1 as seen[^]*Room change/, NEW);
  await window.press('Tab', 'Tab', 'Return');
  await until('the announcement to take the focus', async () =>
    /^Room change[^]*New[^]*annex/.test(await focused()),
  );

  await window.press('ctrl+k');
  await window.sees('Find anything in your courses');
  await window.type('CLASS data');
  await window.press('Return');
  await until('the topic to take the focus', async () => /^\s*Class data/.test(await focused()));
  await window.press('Tab', 'Return');
  await until('the download', () => existsSync(join(account.home, 'Downloads/osmosis data.csv')));
  await window.click('Open in Brightspace: Class data');
  await until('the browser', () =>
    /\/d2l\/le\/content\/6606\/viewContent\/\d+\/View$/.test(window.visited()[0]),
  );

  await window.go('Today');
  await window.click('Tick off Problem set 5');
  await window.click('Export to calendar');
  const exported = join(account.home, 'term.ics');
  await window.answerFileDialog('Export deadlines', exported);
  await window.sees(`Saved ${exported}`);
  assert.equal(
    readFileSync(exported, 'utf8').split('BEGIN:VEVENT').length - 1,
    (await sandbox.truth()).deadlines.length,
  );

  await window.quit();
  const again = await openWindow(account);
  await again.sees('Nothing new was found', NEW);
  await again.click('Past and done');
  await again.sees(/Past and done[^]*Problem set 5/);
});

test('an idle window spaces its rounds to at most 15 calls a half hour', async (t) => {
  const { sandbox, window } = await signedInWindow(t);
  await window.sees('Refreshed');
  // The window's long timers are caught and run at once, in place of waiting for them.
  await window.run(() => {
    const original = window.setTimeout;
    window.rounds = [];
    window.setTimeout = (action, wait) =>
      wait > 600_000 ? -window.rounds.push({ action, wait }) : original(action, wait);
  });
  await refresh(window);
  await window.seesNo('Refreshing');
  await until('a round to be set', () => window.run(() => window.rounds.length));
  await sandbox.control({ reset_counters: true, post_news: { title: 'Found while idle' } });
  let waited = 0;
  for (let round = 0; round < 6; round += 1) {
    await window.run(() => window.rounds.at(-1).action());
    waited += await window.run(() => window.rounds.at(-1).wait);
  }
  await window.sees('Found while idle', NEW);
  const { calls } = await sandbox.state();
  assert.ok(calls / (waited / 1_800_000) <= 15, `${calls} calls in ${waited} ms`);
});

test('a sync shows its progress, can be cancelled, and then completes', async (t) => {
  const { account, sandbox, window } = await signedInWindow(t);
  const total = (await sandbox.truth()).files.length;
  await window.go('Files');
  await window.fill('Folder', 'somewhere');
  await window.click('Sync now');
  await window.sees('Give the folder’s full path');

  // One file is held back, so that there is always something left to cancel.
  await sandbox.control({ fail: { status: 503, path: '/feedback/', retry_after: 80 } });
  await window.fill('Folder', ' ~/Term ');
  await window.click('Sync now');
  // The linked file that only a browser gets is asked for too.
  await window.sees(`${total} of ${total + 1} files`);
  await window.go('Today');
  await window.go('Files');
  await window.screenshot('learner-syncing');
  await window.click('Cancel');
  await window.sees('Stopped.');

  await sandbox.control({ fail: null });
  await window.click('Sync now');
  await window.sees(new RegExp(`Downloaded 1 file .*${total - 1} files were up to date`));
  assert.ok(existsSync(join(account.home, 'Term/Cell Biology/Start here/BIOL 1010 Syllabus.pdf')));
  await window.audit('learner-synced');
});

test('loading, failure, emptiness and an ended sign-in each say what is the matter', async (t) => {
  const fail = { status: 500, path: '/enrollments/' };
  const { sandbox, window } = await signedInWindow(t, { load: { courses: 1, items: 0 }, fail });
  await window.sees('Your courses have not been fetched yet');
  await window.audit('learner-failed');

  await sandbox.control({ fail: null });
  process.kill(sandbox.pid, 'SIGSTOP');
  await window.click('Try again');
  await window.sees('Fetching your courses…');
  await window.screenshot('learner-loading');
  process.kill(sandbox.pid, 'SIGCONT');
  await window.sees('Nothing is due');
  await window.audit('learner-empty');

  await sandbox.control({ fail: { status: 500, path: '/dropbox/' } });
  await refresh(window);
  assert.doesNotMatch(
    await window.sees('Could not read assignments in Generated course 1'),
    /Nothing is due/,
  );
  await openCourse(window, 'Generated course 1', 'Assignments');
  await window.sees(/Assignments could not be read\s+Brightspace had a fault \(500\)/);

  await sandbox.control({ fail: null, load: null, revoke_tokens: true });
  await window.go('Today');
  await refresh(window);
  await window.sees('Sign in again');
  await window.audit('learner-sign-in-needed');
  await signInThroughWindow(window, 'Sign in again');
  await window.sees('Lab report 3: Osmosis');
});
