// What the window shows of the mirror, and the proxy of a profile.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { openCampus } from '../support/campus.js';
import { until } from '../support/programs.js';

test('one line names what is left out, and a mirrored file opens with one click', async (t) => {
  const { account, sandbox, window } = await openCampus(t);
  const opened = (path) => until(path, () => window.visited().some((it) => decodeURI(it).endsWith(path)));
  const { left_out } = await sandbox.truth();
  await window.go('Files');
  await window.sees(
    `${left_out.filter(({ why }) => why !== 'browser_only').length} items are only in Brightspace`,
  );
  await window.seesNo('On this computer');

  await window.fill('Folder', '~/Term');
  await window.click('Sync now');
  await window.sees(`${left_out.length} items were left out`);
  await window.sees(`${left_out.length} items are only in Brightspace`);
  await window.click('Which?');
  await window.sees(/Formula sheet\.pdf[^]*?only to a browser/);
  await window.audit('learner-left-out');
  await window.click('Open in Brightspace: Recorded lecture: Diagonalisation');
  await until('the browser', () => /\/content\/6607\/viewContent\//.test(window.visited()[0]));

  const syllabus = join(account.home, 'Term/Cell Biology/Start here/BIOL 1010 Syllabus.pdf');
  await window.click('Open BIOL 1010 Syllabus.pdf');
  await opened(syllabus);
  // With no extension, it could be a program.
  await window.click('Show in its folder: matrices');
  await opened(join(account.home, 'Term/Linear Algebra/Lecture notes'));
  assert.equal(window.visited().length, 3);

  rmSync(syllabus);
  await window.click('Open BIOL 1010 Syllabus.pdf');
  await window.sees('no longer in your folder');
  await window.click('Download BIOL 1010 Syllabus.pdf');
  await window.sees('Saved ');

  await window.go('Courses');
  await window.click('Cell Biology');
  await window.sees(/Midterm study guide\.pdf\s+On this computer/);
  await window.audit('learner-mirrored-attachment');
});

test('a proxy is set where the connection is checked', async (t) => {
  const { window } = await openCampus(t);
  await window.go('Profiles');
  await window.click('Check the connection');
  await window.click('Use a proxy');
  await window.fill('Proxy', 'http://proxy.invalid/campus.pac');
  await window.click('Save and check again');
  await window.sees('A PAC file cannot be used');
  await window.fill('Proxy', 'proxy.invalid:8080');
  await window.click('Save and check again');
  await window.seesNo('A PAC file cannot be used');
  // The sandbox is on this computer, so it is still reached directly.
  await window.sees('Signed in as');
  await window.audit('profile-proxy');
  await window.click('Close');
  await window.click('Check the connection');
  assert.equal(
    await window.run(() => document.querySelector('dialog input').value),
    'http://proxy.invalid:8080',
  );
});
