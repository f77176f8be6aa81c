import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fails, json, standingIn, succeeds } from '../support/checks.js';

test('tasks, a nickname and a course’s switches show in due and sync', async (t) => {
  const { account, valence } = await standingIn(t);
  await succeeds(valence(['courses']));
  const added = await succeeds(
    valence(['task', 'add', 'Buy paper', '--due', '2031-01-05 5 pm'], { env: { TZ: 'UTC' } }),
  );
  await fails(valence(['task', 'add', 'Read', '--due', 'Friday']), 2, /date such as/);
  await succeeds(valence(['course', 'cell biology', '--nickname', 'Cells', '--mirror', 'off']));
  await succeeds(valence(['course', '6607', '--deadlines', 'off']));

  const { stdout, stderr } = await succeeds(valence(['due', '--json']));
  const { items } = JSON.parse(stdout);
  const { id, kind, course_id, due } = items.at(-1);
  assert.deepEqual([id, kind, course_id, due], [added.stdout.trim(), 'task', null, '2031-01-05T17:00:00Z']);
  assert.ok(items.some((it) => it.course === 'Cells') && !items.some((it) => it.course_id === 6607));
  assert.match(stderr, /switched off their courses' deadlines: 4/);

  assert.match((await succeeds(valence(['sync', 'term']))).stderr, /Cell Biology.*switched off mirroring/);
  assert.deepEqual(
    ['Cell Biology', 'Linear Algebra'].map((name) => existsSync(join(account.home, 'term', name))),
    [false, true],
  );
  await succeeds(valence(['task', 'remove', id]));
  assert.notEqual((await json(valence(['due', '--json', '--offline']))).items.at(-1).kind, 'task');
});
