// The switch in the window, and what a real notification daemon shows once the window is closed.
import assert from 'node:assert/strict';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { openCampus } from '../support/campus.js';
import { fails, json, succeeds } from '../support/checks.js';
import { focusWindow, windowsTitled } from '../support/desktop.js';
import { processesOf, startDunst, stopDetachedAtEnd } from '../support/notifications.js';
import { BIN, output, TARGET, until } from '../support/programs.js';
import { addProfile, signIn, startSandbox } from '../support/sandbox.js';
import { openWindow, TITLE } from '../support/window.js';

const SWITCH = 'Remind me on this computer';

test('the switch keeps one watcher and a login item, mirrors, and leaves nothing when off', async (t) => {
  const { account, window } = await openCampus(t);
  stopDetachedAtEnd(t, account);
  await startDunst(account);
  const autostart = join(account.home, '.config/autostart');
  const watchers = () => processesOf(account, '--background');
  await window.go('Reminders');
  await window.sees('Off. Nothing runs');
  await window.audit('reminders-off');
  const before = readdirSync(account.data);
  assert.deepEqual(watchers(), []);

  await window.click('Keep that folder up to date');
  await window.choose('Skip files over', '1 MB');
  await window.click(SWITCH);
  await window.sees(/Last run .*: \d+ files fetched/);
  await window.click('skipped');
  await window.sees('larger than your limit of 1 MB');
  await window.audit('reminders-on');
  assert.ok(readdirSync(join(account.home, 'Documents/Brightspace/Campus')).includes('Cell Biology'));
  await fails(account.valence(['watch']), 1, /already running/);

  // At the next login the desktop runs the item, whose watcher takes the place of any that is left.
  const [[first], [item]] = [watchers(), readdirSync(autostart)];
  await output('desktop-file-validate', [join(autostart, item)]);
  account.start('gio', ['launch', join(autostart, item)]);
  await until('the next watcher', () => watchers().length === 1 && watchers()[0] !== first);

  process.kill(watchers()[0], 'SIGKILL');
  await window.sees('is not running');
  await window.click('Start it');
  await until('the watcher', () => watchers().length === 1);

  await succeeds(account.valence(['logout']));
  await window.quit();
  const signedOut = await openWindow(account);
  await signedOut.go('Reminders');
  await signedOut.sees('until you sign in');
  await signedOut.audit('reminders-signed-out');
  await signedOut.click(SWITCH);
  await until(
    'the watcher and its item to go',
    () => watchers().length + readdirSync(autostart).length === 0,
  );
  assert.deepEqual(readdirSync(account.data), before);
});

test('a reminder shows with the window closed, and a click opens its assignment', async (t) => {
  const { account, window } = await openCampus(t);
  stopDetachedAtEnd(t, account);
  const { items } = await json(account.valence(['due', '--json']));
  const work = items.find((it) => it.kind === 'assignment' && it.status === 'open' && it.period === 'week');
  await window.go('Reminders');
  await window.choose('First reminder', '7 days');
  await window.click(SWITCH);
  // With no daemon yet, all stays owed.
  await window.sees('Notifications cannot be shown');
  for (const { id } of items.filter((it) => it !== work)) {
    const profile = (await json(account.valence(['profile', 'list', '--json'])))[0].id;
    assert.equal(await window.invoke('learner_tick', { profile, deadline: id, done: true }), null);
  }
  await window.quit();
  assert.deepEqual(await windowsTitled(account, TITLE), []);

  const dunst = await startDunst(account);
  await dunst.shows(1);
  const picture = (id, name) =>
    output('import', ['-window', id, join(TARGET, `screenshots/${name}.png`)], { env: account.env });
  await picture(await dunst.window(), 'reminder');
  await dunst.click();
  await focusWindow(account, TITLE);
  const [[title, body]] = await dunst.history();
  assert.equal(title, work.title);
  assert.match(body, new RegExp(`^${work.course}\nDue `));

  // WebDriver sees only a window that it started, so what the click ran is run again: first, and beside it.
  const [opened] = processesOf(account, '--open=');
  const [, argument] = (await output('cat', [`/proc/${opened}/cmdline`])).split('\0');
  process.kill(opened, 'SIGKILL');
  await window.quit();
  const again = await openWindow(account, { args: [argument] });
  await again.sees(work.title, 'li.wanted');
  await again.go('Today');
  await succeeds(account.run(join(BIN, 'valence-desktop'), [argument]));
  await again.sees(work.title, 'li.wanted');
});

test('a course’s text stays text in a notification, and many at once become one', async (t) => {
  const [account, sandbox] = await Promise.all([newAccount(t, { display: true }), startSandbox(t)]);
  const dunst = await startDunst(account);
  const watch = (...more) => succeeds(account.valence(['watch', '--once', ...more], { env: sandbox.env() }));
  await watch('--before', '14d');
  await dunst.shows(1);
  await sandbox.control({ post_news: { title: 'Q&A', html: 'If a &lt;b&gt; c &amp; d', course_id: 6607 } });
  await watch('--before', '14d');
  const [[summary, list], news] = await dunst.history();
  assert.match(`${summary}\n${list}`, /^\d+ deadlines\n(.* · .*\n){4}and \d+ more$/);
  assert.deepEqual(news, ['Q&A', 'Linear Algebra\nAnnouncement: If a &lt;b&gt; c &amp; d']);
});

test('the window’s program can be the watcher, as on Windows and macOS, and opens no window', async (t) => {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  await addProfile(account, sandbox);
  await signIn(account);
  await succeeds(
    account.valence(['task', 'add', 'Read', '--due', new Date(Date.now() + 3.6e6).toISOString()]),
  );
  const [dunst, theSwitch] = [await startDunst(account), join(account.data, 'reminders-on')];
  writeFileSync(theSwitch, '');
  const watcher = account.start(join(BIN, 'valence-desktop'), ['watch', '--background', account.data]);
  await dunst.window();
  assert.deepEqual(await windowsTitled(account, TITLE), []);
  rmSync(theSwitch);
  await succeeds(watcher.ended);
});
