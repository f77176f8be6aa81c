// From the welcome screen to Today with links alone, in the real window.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { filesHolding, json } from '../support/checks.js';
import { linksOf, tokensOf } from '../support/feeds.js';
import { until } from '../support/programs.js';
import { startSandbox } from '../support/sandbox.js';
import { openWindow } from '../support/window.js';

const LAB = 'Lab report 3: Osmosis';

async function start(t) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  const window = await openWindow(account);
  await window.click('Connect to my institution');
  await window.sees(/Only my Brightspace login[^]*Enable Calendar Feeds/);
  return { account, sandbox, window, links: await linksOf(sandbox) };
}

test('one paste fills Today, and what needs more than links says so', async (t) => {
  const { sandbox, window, links } = await start(t);
  await window.audit('connect-choice');
  await window.fill('Calendar link', `${sandbox.url}/d2l/home/6606`);
  await window.click('Show my deadlines');
  await window.sees('That is the address of a page', '[role=alert]');
  await window.fill('Calendar link', ` “${links.VALENCE_FEED_URL.replace('http:', 'webcal:')}” `);
  await window.press('Return');
  const today = await window.sees(LAB, 'main');
  assert.match(today, /only what instructors put in the calendar/);
  assert.doesNotMatch(today, /Could not read|Availability Ends|Nothing is due/);
  await window.audit('links-today');

  await window.click('Add announcements');
  await window.fill('Announcements link', links.VALENCE_NEWS_URL);
  await window.audit('links-dialog');
  await window.click('Save');
  await window.sees('Midterm study guide is up', 'main');

  await window.go('Search');
  await window.fill('Search', 'osmosis lab report');
  await window.click(LAB, 'main');
  assert.match(await until('the browser', () => window.visited()[0]), /\/dropbox\//);

  await window.go('Courses');
  await window.sees('A course with nothing in the calendar is not listed');
  await window.click('Cell Biology', '.cards');
  await window.click('Assignments', 'main');
  await window.sees('Assignments need more than a calendar link');
  await window.go('Reminders');
  assert.doesNotMatch(await window.sees('when to paste a new link', 'main'), /mirror|the grade itself/i);
  for (const page of ['Console', 'Files', 'Grades']) {
    await window.go(page);
    await window.sees(new RegExp(`${page} needs? more than a calendar link[^]*Manage Extensibility`, 'i'));
  }
  await window.audit('links-needs');
  await window.click('Copy the message');
  await window.sees('Copied');
  assert.match(await window.clipboard(), /^Hello.*OAuth 2/);
  await window.click('I have had an answer');
  await window.click('Use a file or keys');
  await window.sees('Open an institution file', 'dialog');
});

test('a dead link asks for a new one, ticks outlast it, and no link is in any file or page', async (t) => {
  const { account, sandbox, window, links } = await start(t);
  await window.fill('Calendar link', links.VALENCE_FEED_URL);
  await window.click('Announcements too');
  await window.fill('Announcements link', links.VALENCE_NEWS_URL);
  await window.click('Show my deadlines');
  await window.sees('Midterm study guide is up', 'main');
  const labIsTicked = async () =>
    (await window.invoke('learner_today', { profile })).items.find((it) => it.deadline.title === LAB).ticked;
  const [{ id: profile }] = await json(account.valence(['profile', 'list', '--json']));
  await window.click(`Tick off ${LAB}`);
  await until('the tick', labIsTicked);

  await sandbox.control({ reset_links: true });
  await window.click('Refresh');
  assert.match(await window.sees('does not accept the calendar link', 'main'), /Map quiz/);
  await window.audit('links-dead');
  await window.click('Paste a new link');
  await window.fill('Calendar link', links.VALENCE_FEED_URL);
  await window.click('Save');
  await window.sees('does not accept the calendar link', 'dialog');
  const renewed = await linksOf(sandbox);
  await window.fill('Calendar link', renewed.VALENCE_FEED_URL);
  await window.fill('Announcements link', renewed.VALENCE_NEWS_URL);
  await window.click('Save');
  await window.seesNo('does not accept');
  await window.sees('Map quiz');
  assert.equal(await labIsTicked(), true);

  await window.invoke('learner_export_calendar', { profile, path: join(account.home, 'deadlines.ics') });
  assert.equal(filesHolding(account.home, ['SUMMARY:']).length, 1);
  await window.go('Profiles');
  await window.sees('Calendar and announcements links');
  await window.click('Check the connection');
  await window.sees(/Calendar\s+OK[^]*News\s+OK/, 'dialog');
  await window.click('Close');
  await window.audit('links-profile');
  const tokens = [...tokensOf(links), ...tokensOf(renewed)];
  const shown =
    (await window.run(() => document.documentElement.outerHTML)) + (await window.invoke('app_bug_report'));
  assert.match(shown, /127\.0\.0\.1/);
  assert.deepEqual(
    tokens.filter((token) => shown.includes(token)),
    [],
  );
  assert.deepEqual(filesHolding(account.home, tokens), []);

  await window.click('Sign out');
  await window.click('Sign out');
  await window.sees('No link');
  assert.deepEqual(await account.secrets(), []);
  await window.go('Today');
  await window.click('Paste a link');
  await window.fill('Calendar link', renewed.VALENCE_FEED_URL);
  await window.click('Save');
  await window.sees('Map quiz');
  assert.equal(await labIsTicked(), true);
});
