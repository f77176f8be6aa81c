// SIGKILL at seeded points of a command.
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

const SEED = process.env.VALENCE_TEST_SEED ?? '1';

/** The same number from 0 to 1 for the same seed and `label`. */
const chance = (label) => createHash('sha256').update(`${SEED} ${label}`).digest().readUInt32BE() / 2 ** 32;

/**
 * Starts a command with `begin` and kills it, until `count` kills have landed before its end. `check`
 * follows every run, with whether it finished, its number and its output. The points are spread over the
 * time that a whole run takes.
 */
export async function killRepeatedly(t, count, begin, check) {
  let [landed, span] = [0, undefined];
  for (let round = 0; landed < count; round += 1) {
    assert.ok(round < count * 10, `Only ${landed} kills landed in ${round} runs`);
    const running = await begin(round);
    const started = performance.now();
    if (span) await sleep(span * chance(`${t.name} ${round}`)).then(() => running.stop());
    const { status, stdout, stderr } = await running.ended;
    if (status === null) landed += 1;
    else span = span ? span * 0.9 : performance.now() - started;
    assert.ok(status === null || status === 0, stderr);
    await check(status === 0, round, stdout);
  }
}
