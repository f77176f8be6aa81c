// `valence standing`, against the sandbox's gradebooks worked on paper.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fails, json, standingIn, succeeds } from '../support/checks.js';

const of = ({ items }, course) => items.find((item) => item.course_id === course);
const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 0.001, `${actual} is not ${expected}`);
const RULES = /\/grades\/(setup\/|categories\/)?$/;

test('a weighted gradebook and one of points give their estimates, and what a target needs', async (t) => {
  const { valence } = await standingIn(t);
  const standing = await json(valence(['standing', '--target', '80', '--json']));

  // Labs are 34.5 of 40 so far and 90 in all, and weigh 40. The best two of three quizzes weigh 10, with one
  // at 90%. The exams weigh 50.
  const biology = of(standing, 6606);
  assert.deepEqual([biology.brightspace, biology.percent, biology.note], ['87 %', 87, null]);
  const earned = (40 * 34.5) / 90 + 5 * 0.9;
  near(biology.split.earned, earned);
  near(biology.needed, (100 * (80 - earned)) / ((40 * 50) / 90 + 5 + 50));

  // 27 + 38.5 of 75 points so far, and 190 to come. The practice test is excluded.
  const algebra = of(standing, 6607);
  assert.deepEqual([algebra.brightspace, algebra.basis], [null, 'points']);
  near(algebra.percent, (100 * 65.5) / 75);
  near(algebra.needed, (100 * (0.8 * 265 - 65.5)) / 190);

  const { stdout } = await succeeds(valence(['standing', '--target', ' 80,0 %']));
  assert.match(
    stdout,
    /Cell Biology\n +Brightspace’s total: 87 %\n +Estimate: 87\.0%.*\n.*\n +For 80%: 78\.0% /,
  );
  assert.match(of(await json(valence(['standing', '--target=100', '--json'])), 6606).note, /out of reach/);
  for (const bad of ['A', '-1', '101', 'NaN', ''])
    await fails(valence(['standing', `--target=${bad}`]), 2, /0 to 100/);
});

test('refused rules, a formula and unread marks give no figure, and say why', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  await sandbox.control({ fail: { status: 500, path: '/6607/grades/values/' } });
  const standing = await json(valence(['standing', '--target', '80', '--json']));
  for (const [course, why] of [
    [6607, /marks could not be read/],
    [6608, /rules could not be read.*403/],
    [6609, /No work that counts has a mark/],
    [6610, /formula/],
  ]) {
    const { percent, needed, note } = of(standing, course);
    assert.deepEqual([percent, needed], [null, null]);
    assert.match(note, why);
  }
  assert.equal(of(standing, 6610).brightspace, '86.7 %');
  assert.deepEqual(standing.unavailable.map((gap) => gap.course_id).sort(), [6607, 6608]);
});

test('only standing fetches the rules, and they outlast a refusal and the server', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  const ruleCalls = async () => (await sandbox.state()).recent.filter((call) => RULES.test(call.path)).length;
  await succeeds(valence(['refresh']));
  await succeeds(valence(['grades']));
  assert.equal(await ruleCalls(), 0);
  assert.match(
    of(await json(valence(['standing', '--json', '--offline'])), 6606).note,
    /not been fetched yet/,
  );
  const { items } = await json(valence(['standing', '--json']));
  assert.equal(await ruleCalls(), 3 * items.length);

  await sandbox.control({ fail: { status: 403, path: '/6606/grades/categories/' } });
  const refused = of(await json(valence(['standing', '--json'])), 6606);
  assert.equal(refused.percent, 87);
  assert.match(refused.note, /rules as of \d+ \w+ \d{4}.*403/);
  await sandbox.stop();
  const stopped = await json(valence(['standing', '--json']));
  assert.deepEqual([stopped.cached, of(stopped, 6606).percent], [true, 87]);
});
