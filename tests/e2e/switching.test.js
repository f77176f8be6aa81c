// Moving between profiles, people and screens: nothing of one shows under another, and nothing is lost.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openCampus, sendFromConsole } from '../support/campus.js';
import { sql, WHOAMI } from '../support/checks.js';
import { until } from '../support/programs.js';
import { addProfile } from '../support/sandbox.js';

const RESPONSE = '[aria-label=Response]';

/** Whether all of the first alert lies within the window and is covered by nothing. */
function alertIsInView() {
  const alert = document.querySelector('dialog[open] [role=alert]') ?? document.querySelector('[role=alert]');
  const { left, top, bottom } = alert.getBoundingClientRect();
  return [top + 3, bottom - 3].every((y) => alert.contains(document.elementFromPoint(left + 20, y)));
}

async function signOut(window) {
  await window.go('Profiles');
  await window.click('Sign out');
  await window.sees('Sign out of Campus?');
  await window.click('Sign out');
  await window.sees('Signed out of Campus');
}

test('signing out stops the console’s call, and leaves neither its reply nor its history', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  await window.sees('Updated');
  await window.go('Console');
  await sandbox.control({ reset_counters: true });
  await sendFromConsole(window, '/d2l/api/sandbox/stall', 'Sending');
  await until('the call', async () => (await sandbox.state()).peak_in_flight > 0);
  await signOut(window);
  await window.go('Console');
  await window.sees('No response yet', RESPONSE);
  assert.deepEqual(await sql(account, 'SELECT count(*) FROM history'), [[0]]);
});

test('two profiles', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  await addProfile(account, { ...sandbox, app_id: 'AnotherAppId_012345678' }, 'Other');
  await window.invoke('profile_use', { id: (await sql(account, 'SELECT profile_id FROM accounts'))[0][0] });
  const other = 'section:nth-of-type(2)';

  await t.test('a failed sign-in is in view, names its profile and offers that one to mend', async () => {
    await window.go('Profiles');
    // WebDriver misplaces its clicks in a zoomed page, so this is done by keyboard.
    await window.appear('light', 200, [800, 600]);
    await window.tabTo('Use this profile');
    await window.press('Tab', 'Return');
    await window.sees(/^Other: .*not authorized/, '[role=alert]');
    await until('the setback to be in view', () => window.run(alertIsInView));
    await window.tabTo('Edit profile');
    await window.press('Return');
    await window.sees('Edit Other', 'dialog');
    await window.fill('App ID', '');
    await window.tabTo('Save');
    await window.press('Return');
    await until('the mistake to be in view', () => window.run(alertIsInView));
    assert.equal(await window.focused(), 'Save');
    await window.fill('App ID', sandbox.app_id);
    await window.press('Return');
    await window.seesNo('not authorized');
    await window.appear('light', 100, [1180, 780]);
  });

  await t.test('each has a mirror folder of its own', async () => {
    await window.go('Files');
    await until('the folder', async () => (await window.value('Folder')).endsWith('/Brightspace/Campus'));
  });

  await t.test(
    'a reply does not follow to the other, and Tab goes on from a button that has gone',
    async () => {
      await window.go('Console');
      await sendFromConsole(window, WHOAMI, '"UniqueName"');
      await window.go('Profiles');
      await window.tabTo('Use this profile');
      await window.press('Return');
      await window.sees('In use', other);
      await window.press('Tab');
      await until('the next button', async () => (await window.focused()) === 'Sign in');
      await window.go('Console');
      await window.sees('No response yet', RESPONSE);
    },
  );
});

test('the developer tools keep what was done', async (t) => {
  const { window } = await openCampus(t);

  await t.test('a typed body is not given up for another route unasked', async () => {
    await window.go('Console');
    await window.choose('Method', 'POST');
    await window.click('Body');
    await window.fill('JSON body', '{"mine": 1}');
    await sendFromConsole(window, '/d2l/api/sandbox/echo', 'mine');
    await window.click('Who am I');
    await window.click('Cancel');
    assert.equal(await window.value('JSON body'), '{"mine": 1}');
    await window.click('Who am I');
    await window.click('Discard');
    await window.sees('No response yet', RESPONSE);
  });

  await t.test('Inspect lifts an old filter, and sending again can be cancelled', async () => {
    await window.go('Inspector');
    await window.fill('Filter the history', 'nothing like it');
    await window.go('Console');
    await sendFromConsole(window, WHOAMI, '"UniqueName"');
    await window.click('Inspect', RESPONSE);
    await window.sees('whoami', '[role=option][aria-selected=true]');

    await window.go('Console');
    await sendFromConsole(window, '/d2l/api/sandbox/stall', 'Sending');
    await window.click('Cancel');
    await window.go('Inspector');
    await window.click('sandbox/stall');
    await window.click('Send again');
    await window.click('Cancel');
    await window.seesNo('Sending…');
  });

  await t.test('a link that was sent is still there after inspecting it, to be replayed', async () => {
    await window.go('Link tester');
    await window.click('Build');
    await window.choose('Protocol', 'LTI 1.1');
    await window.click('Load example');
    await window.sees('oauth_signature', '[aria-label=Result][aria-busy=false]');
    await window.click('Send');
    await window.click('Inspect', '[aria-label=Result]');
    await window.go('Link tester');
    await window.sees('The server answered 200');
    await window.click('Send');
    await window.sees('The server refused it');
  });

  await t.test('a link that the profile signed goes with the sign-in', async () => {
    await window.choose('Protocol', 'Valence API call');
    await window.fill('Path', '/d2l/api/lp/1.49/users/whoami');
    await window.sees('x_d=', '[aria-label=Result][aria-busy=false]');
    await window.click('Send');
    await window.sees('"UniqueName"');
    await signOut(window);
    await window.go('Link tester');
    await window.sees('User ID (user_id) is needed');
    assert.doesNotMatch(await window.text(), /UniqueName|x_d=/);
  });
});
