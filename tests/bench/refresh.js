// A full refresh (`valence refresh`, whole process, empty cache) beside the same calls made in turn,
// and beside itself with a tenth of the data.
import assert from 'node:assert/strict';
import { newAccount } from '../support/account.js';
import { signedUrl, startSandbox } from '../support/sandbox.js';
import { inTurns } from './turns.js';

const RUNS = 5;
const COURSES = 8;

async function refreshMs(t, sandbox) {
  const account = await newAccount(t);
  await sandbox.control({ reset_counters: true });
  const began = performance.now();
  const { stdout, stderr } = await account.valence(['refresh'], { env: sandbox.env() });
  const took = performance.now() - began;
  // A generated term has no announcements of the institution's own. Nothing else may be missing.
  const missing = stderr.replace(/^Unknown: Sandbox University, news\..*\n/, '');
  assert.deepEqual([stdout, missing], [`Courses fetched: ${COURSES}.\n`, '']);
  return took;
}

/** Repeats `calls` one after another on one connection, doing nothing with the replies. */
async function inTurnMs(sandbox, calls, courses) {
  const day = (days) => new Date(Date.now() + days * 86_400_000).toISOString();
  // The sandbox keeps no queries, so every call carries what the cross-course routes require.
  const query = new URLSearchParams({
    orgUnitIdsCSV: courses.join(),
    startDateTime: day(-366),
    endDateTime: day(732),
  });
  const began = performance.now();
  for (const { path, status } of calls) {
    const reply = await fetch(signedUrl(sandbox, `${path}?${query}`));
    await reply.arrayBuffer();
    assert.equal(reply.status, status, path);
  }
  return performance.now() - began;
}

export async function measure(t) {
  const sandbox = await startSandbox(t);
  const timed = async (items, latency) => {
    await sandbox.control({ load: { courses: COURSES, items }, latency_ms: latency, rate_limit: null });
    const [median] = await inTurns(RUNS, () => refreshMs(t, sandbox));
    return median;
  };

  const ours = await timed(30, 100);
  const { recent, calls } = await sandbox.state();
  assert.equal(recent.length, calls);
  const courses = (await sandbox.truth()).courses.map((course) => course.id);
  const inTurn = await inTurnMs(sandbox, recent, courses);
  // With no latency to hide behind, the time is the program's own work.
  const [small, large] = [await timed(300, 0), await timed(3000, 0)];

  return [
    {
      figure: `Full refresh, ${COURSES} courses at 100 ms a call`,
      ours,
      peer: inTurn,
      peerName: `the same ${calls} calls in turn`,
      unit: 'ms',
      target: { atMost: 1 / 5 },
    },
    {
      figure: 'Full refresh of 24,000 items, no latency',
      ours: large,
      peer: small,
      peerName: '2,400 items',
      unit: 'ms',
      target: { atMost: 12 },
    },
  ];
}
