// The Grades page in the real window. The figures are worked out in tests/cli/standing.test.js.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openCampus } from '../support/campus.js';
import { json } from '../support/checks.js';
import { until } from '../support/programs.js';

const STANDING = '[aria-label=Standing]';

async function openGrades(t) {
  const campus = await openCampus(t);
  await campus.window.sees('Lab report 3: Osmosis');
  await campus.window.seesNo('Refreshing');
  const ruleCalls = async () =>
    (await campus.sandbox.state()).recent.filter((call) => call.path.endsWith('/6606/grades/setup/')).length;
  assert.equal(await ruleCalls(), 0);
  await campus.window.go('Grades');
  await campus.window.sees(/Cell Biology\s+Brightspace’s total\s+87 %\s+Estimate, on marked work\s+87%/);
  return { ...campus, ruleCalls };
}

test('a learner sees where they stand, tries a mark, and asks what a target needs', async (t) => {
  const { window, ruleCalls } = await openGrades(t);
  await window.audit('grades');
  await window.click('Cell Biology', '.cards');
  await window.sees(/19\.8% earned\s+77\.7% still to play for\s+2\.4% lost/, STANDING);
  const table = await window.sees(/Quizzes\s+Drops the lowest 1\s+10%\s+90%/, 'table');
  assert.match(table, /Final exam\s+30%\s+– \/ 100\s+Seminar summary\s+Bonus\s+2%/);

  await window.fill('Target for the final grade', '80');
  await window.sees('You need 78% on all the remaining work.');
  // (34.5 + 9 + 20 × 0.6) / 70
  for (const mark of ['30', '60 %', '30,0']) {
    await window.fill('What if: Midterm exam', 'x');
    await window.sees('Points, or a %');
    await window.seesNo('With your what-if marks');
    await window.fill('What if: Midterm exam', mark);
    await window.sees(/87%\s+With your what-if marks\s+79\.3%/, STANDING);
  }
  // (80 - 19.83 - 12) / (22.22 + 5 + 30)
  await window.sees('You need 84.2% on all the remaining work.');
  await window.fill('What if: Quiz 2', '5');
  await window.sees(/Quiz 2: Membrane transport\s+Dropped/);
  await window.audit('grades-course');
  await window.fill('Target for the final grade', '99');
  await window.sees('99% is out of reach');
  await window.click('Clear what-if marks');
  await window.seesNo('With your what-if marks');
  assert.equal(await window.value('What if: Midterm exam'), '');

  // Rules that are fresh are not fetched again, except by a refresh that is asked for on this page.
  await window.go('Today');
  await window.invoke('learner_refresh', {
    job: 'idle',
    profile: (await json(window.account.valence(['profile', 'list', '--json'])))[0].id,
    round: 'idle',
  });
  await window.go('Grades');
  await window.sees('Linear Algebra');
  assert.equal(await ruleCalls(), 1);
  await window.click('Refresh');
  await until('the rules to be fetched again', async () => (await ruleCalls()) === 2);
});

test('where the rules are refused or are a formula, the learner enters weights', async (t) => {
  const { account, window } = await openGrades(t);
  const estimate = async (course) =>
    (await json(account.valence(['standing', '--json', '--offline']))).items.find(
      (it) => it.course === course,
    );
  await window.click('The Silk Roads', '.cards');
  await window.sees(/rules could not be read[^]*enter the weights from your syllabus/);
  await window.audit('grades-refused');
  await window.click('Enter my own weights');
  for (const [typed, problem] of [
    ['a lot', 'is not a number'],
    ['250', 'from 0 to 100'],
  ]) {
    await window.fill('Source analysis', typed);
    await window.click('Save');
    await window.sees(problem, 'dialog');
  }
  await window.fill('Source analysis', '25');
  await window.sees('The other 75% counts as work still to come.');
  await window.audit('grades-weights');
  await window.click('Save');
  await window.sees(
    /Estimate, with your weights\s+84%[^]*21% earned\s+75% still to play for\s+4% lost/,
    STANDING,
  );
  const { percent, basis } = await estimate('The Silk Roads');
  assert.deepEqual([percent, basis], [84, 'own_weights']);
  await window.click('Change my weights');
  await window.click('Remove my weights');
  await window.sees('rules could not be read');

  await window.click('All grades');
  await window.click('Web Security', '.cards');
  await window.sees(/86\.7 %[^]*comes from a formula/);
  await window.click('Read the feedback');
  await window.sees('Nothing in this notice should run');
});
