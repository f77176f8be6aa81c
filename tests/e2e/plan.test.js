// The learner's own tasks, a course's nickname and switches, and the month, in the real window.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openCampus } from '../support/campus.js';
import { until } from '../support/programs.js';

const DAY = '[aria-label="The chosen day"]';

test('a task is added, changed, found, deleted and brought back', async (t) => {
  const { window } = await openCampus(t);
  await window.sees('Refreshed');
  await window.click('Add a task');
  await window.click('Save');
  await window.sees('Give the task a title');
  await window.fill('What to do', 'Borrow a <lab> coat');
  await window.choose('Course', 'Cell Biology');
  await window.audit('plan-task');
  await window.click('Save');
  await window.sees(/Borrow a <lab> coat\s+Cell Biology · My task/, '[aria-label="Due today"]');
  await window.audit('plan-today');

  await window.click('Edit Borrow');
  await window.fill('What to do', 'Buy goggles');
  await window.click('Save');
  await window.sees('Changed “Buy goggles”.');
  await window.click('Undo');
  await window.sees('Borrow a <lab> coat', 'main');

  await window.go('Search');
  await window.fill('Search your courses', 'borrow');
  await window.click('Borrow a <lab> coat');
  await window.click('Delete');
  await window.sees('Nothing matches');
  await window.click('Undo');
  await window.sees('1 result');
});

test('a course takes a nickname and hides its deadlines, and the month shows each day’s', async (t) => {
  const { window } = await openCampus(t);
  await window.sees('Refreshed');
  await window.click('Month');
  await window.sees('Lab report 3: Osmosis', DAY);
  await window.audit('plan-month');
  await window.run(() => document.querySelector('td [aria-pressed=true]').focus());
  await window.press('Down', 'Left');
  await window.sees('Problem set 6', DAY);
  await until('the focus to follow', async () => /deadline/.test(await window.focused()));

  await window.go('Courses');
  await window.click('Linear Algebra', '.cards');
  await window.click('Customise');
  await window.fill('Nickname', 'Maths');
  await window.click('List its deadlines');
  await window.audit('plan-course');
  await window.click('Save');
  await window.sees(/Maths\s+Linear Algebra · MATH-2210/);
  await window.go('Today');
  await window.click('List');
  assert.doesNotMatch(await window.sees('You have hidden 4 deadlines still to do.'), /Problem set 5/);
  await window.click('Customise Maths');
  await window.click('List its deadlines');
  await window.click('Save');
  await window.sees(/Problem set 5\s+Maths/);
});
