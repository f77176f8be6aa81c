// The window as a whole: its theme, its keyboard and its data folder.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { newAccount } from '../support/account.js';
import { openCampus, sendFromConsole } from '../support/campus.js';
import { fails, profiles, sql, succeeds, whoami, WHOAMI } from '../support/checks.js';
import { signInThroughWindow } from '../support/login.js';
import { BIN, until } from '../support/programs.js';
import { addProfile } from '../support/sandbox.js';
import { openWindow } from '../support/window.js';

const isDark = () =>
  getComputedStyle(document.body)
    .backgroundColor.match(/\d+/g)
    .every((part) => part < 60);

test('the theme follows the system, and a chosen theme and zoom are remembered', async (t) => {
  const account = await newAccount(t, { display: true });
  let window = await openWindow(account, { env: { GTK_THEME: 'Adwaita:dark' } });
  assert.equal(await window.run(isDark), true);
  await window.quit();

  window = await openWindow(account);
  assert.equal(await window.run(isDark), false);
  const width = await window.run(() => innerWidth);
  await window.go('Profiles');
  await window.choose('Theme', 'Dark');
  await until('the dark theme', async () => (await window.value('Theme')) && window.run(isDark));
  await window.press('ctrl+plus');
  await until('the zoom', async () => (await window.value('Zoom')) === '110');
  await window.quit();

  window = await openWindow(account);
  assert.equal(await window.run(isDark), true);
  assert.ok(Math.abs((await window.run(() => innerWidth)) - width / 1.1) < 2);
});

test('the window opens at the size it was closed at, and offers no way to reload the app', async (t) => {
  const account = await newAccount(t, { display: true });
  let window = await openWindow(account);
  await window.go('Link tester');
  const isStopped = (selector, type, init) => {
    const event = new (type === 'keydown' ? KeyboardEvent : MouseEvent)(type, {
      ...init,
      bubbles: true,
      cancelable: true,
    });
    return !document.querySelector(selector).dispatchEvent(event);
  };
  await until('the paste box', () => window.run(() => !!document.querySelector('textarea')));
  assert.equal(await window.run(isStopped, 'h1', 'keydown', { key: 'F5' }), true);
  assert.equal(await window.run(isStopped, 'h1', 'keydown', { key: 'R', ctrlKey: true }), true);
  assert.equal(await window.run(isStopped, 'h1', 'contextmenu', {}), true);
  assert.equal(await window.run(isStopped, 'textarea', 'contextmenu', {}), false);

  await window.appear('light', 100, [900, 640]);
  await window.press('alt+F4');
  await window.ended();
  window = await openWindow(account);
  assert.deepEqual(await window.run(() => [innerWidth, innerHeight]), [900, 640]);
});

test('a developer signs in, sends a call and inspects it by keyboard alone', async (t) => {
  const window = await openWindow(await newAccount(t, { keychain: true, display: true }));
  await signInThroughWindow(window, async () => {
    await window.tabTo('Try the sandbox');
    await window.press('Return');
  });
  await window.press('ctrl+4');
  await window.tabTo('Search routes');
  await window.type('my enrollments');
  await window.sees('My enrollments', '[aria-label=Routes] button');
  await window.press('Down', 'Return');
  await until('the path to have the focus', async () => (await window.focused()) === 'Path');
  await window.press('Return');
  await window.sees('"PagingInfo": {');
  await window.tabTo('Body of the response');
  await window.press('Down', 'Left');
  await window.sees('"PagingInfo": { … }');

  await window.press('ctrl+s');
  await window.sees('Save the request');
  await window.press('Escape');
  await until('the focus to return', async () => (await window.focused()) === 'Body of the response');

  await window.press('ctrl+5');
  await window.tabTo('Entries, newest first');
  await window.press('Down');
  await window.tabTo('Send again');
  await window.press('space');
  await window.sees('The server answered');
});

test('the window and several commands work on one data folder at once', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  await window.go('Console');
  const commands = [0, 1, 2, 3].map(async (number) => {
    await addProfile(account, sandbox, `Other ${number}`);
    await succeeds(account.valence(['due', '--profile', 'Campus']));
    return whoami(account, ['--profile', 'Campus']);
  });
  for (const number of [0, 1, 2, 3])
    await sendFromConsole(window, `/d2l/api/sandbox/echo/${number}`, `echo/${number}`);
  assert.deepEqual(await Promise.all(commands), Array(4).fill('learner'));
  assert.equal((await profiles(account)).length, 5);
  await succeeds(account.valence(['logout', '--profile', 'Campus']));
  await sendFromConsole(window, WHOAMI, 'Nobody is signed in');
  assert.deepEqual(await sql(account, 'PRAGMA integrity_check'), [['ok']]);
});

test('a database from a newer version is refused untouched, and a damaged one is set aside', async (t) => {
  const account = await newAccount(t, { display: true });
  const database = join(account.data, 'valence.db');
  await profiles(account);
  await sql(account, 'PRAGMA user_version = 99');
  const before = readFileSync(database);
  let window = await openWindow(account);
  await window.sees(/newer version[^]*left untouched/);
  assert.deepEqual(await window.violations(), []);
  await window.quit();
  assert.deepEqual(readFileSync(database), before);

  writeFileSync(database, 'not a database '.repeat(500));
  window = await openWindow(account);
  await window.sees(/damaged, so it was set aside[^]*Try the sandbox/);
  await window.audit('damaged');
});

test('with no display, the app says so', async (t) => {
  await fails((await newAccount(t)).run(join(BIN, 'valence-desktop'), []), 1, /no display/);
});

test('the details for a bug report hold the version and what failed', async (t) => {
  const { sandbox, window } = await openCampus(t);
  await window.sees('Refreshed');
  await sandbox.stop();
  await window.click('Refresh');
  await window.sees('cannot be reached');
  await window.go('Profiles');
  await window.click('Copy details for a bug report');
  await window.sees('Copied.');
  assert.match(await window.clipboard(), /^Valence Desktop \d[^]*System: linux[^]*Could not reach 127/);
});
