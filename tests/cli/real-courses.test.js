// The parts of the sandbox's term that are shaped as real courses are, each with its right value.
import assert from 'node:assert/strict';
import test from 'node:test';
import { json, standingIn, succeeds } from '../support/checks.js';

test('each kind of deadline has its right status and place', async (t) => {
  const { valence } = await standingIn(t);
  const { items, unavailable } = await json(valence(['due', '--json']));
  const unusual = items.filter((it) => [6613, 6614, 5504, 4401].includes(it.course_id));
  assert.deepEqual(
    unusual.map((it) => [it.title, it.kind, it.status, it.lapsed ? 'lapsed' : it.period].join(' | ')),
    [
      'Catalogue quiz | quiz | unknown | lapsed',
      "Last year's cruise log | assignment | open | lapsed",
      'Field notes | event | unknown | earlier',
      'Further reading | content | unknown | earlier',
      'Questions about unit 1 | discussion | unknown | earlier',
      'Wave check | quiz | unknown | overdue',
      'First-year worksheet | assignment | unknown | earlier',
      'Field notes | event | unknown | week',
      'Tide tables | discussion | submitted | later',
      'Field notes | event | unknown | later',
      'Online tide problems | content | unknown | later',
      'Beach profile | assignment | open | later',
      'Plankton quiz | quiz | unknown | later',
      'Who owns the sea? | discussion | open | later',
      'Sign the boat waiver | content | unknown | later',
      'Resit essay | assignment | open | later',
    ],
  );
  assert.match(unavailable.find((it) => it.course_id === 6613).reason, /Buoy check.*just for you/);
  const inFiveDays = new Date(new Date().setDate(new Date().getDate() + 5)).toDateString();
  assert.equal(new Date(items.find((it) => it.title === 'Museum visit').due).toDateString(), inFiveDays);
  assert.match((await succeeds(valence(['due']))).stderr, /closed or long past: 2\. Add --all/);
});

test('a topic that closes, a stray refusal and a broken link to the next page erase nothing', async (t) => {
  const { sandbox, valence } = await standingIn(t);
  const known = async () => {
    const { items, unavailable } = await json(valence(['due', '--json']));
    const here = (it) => it.course_id === 6613;
    return [
      items.filter(here).map((it) => [it.title, it.status === 'submitted']),
      unavailable.filter(here).length,
    ];
  };
  const [before] = await known();
  await sandbox.control({ clock_offset: 9 * 86_400 });
  assert.deepEqual(await known(), [before, 1]);
  await sandbox.control({ fail: { status: 403, path: '/6613/quizzes/' } });
  assert.deepEqual(await known(), [before, 2]);
  await sandbox.control({ fail: null, broken_next: true });
  const [after, gaps] = await known();
  assert.ok(gaps > 1);
  assert.deepEqual(after, before);
});

test('an ended course keeps its grade, and announcements read as Brightspace shows them', async (t) => {
  const { valence } = await standingIn(t);
  const grades = (await json(valence(['grades', '--json']))).items;
  assert.equal(grades.find((it) => it.course === 'Academic Writing').points, 71);
  const { items } = await json(valence(['news', '--json']));
  const text = (course) => items.find((it) => it.course === course).text;
  assert.equal(
    text('Sandbox University'),
    'Dear Sam, all buildings of Sandbox University close at noon on Friday.',
  );
  assert.equal(
    text('Oceanography'),
    'Hello Sam. For OCEA-1300 this week:\n1. Measure the depth.\n2. Work out the speed, c=√((gλ)/(2π)).',
  );
  assert.match((await succeeds(valence(['courses']))).stderr, /not read: Lab group 4/);
});
