// How long `valence link verify` searches for the cause of a wrong secret, beside checking the right one.
import assert from 'node:assert/strict';
import { newAccount } from '../support/account.js';
import { linkTool, signLaunch } from '../support/links.js';
import { inTurns } from './turns.js';

const TOOL = 'https://tool.example.edu/launch';
/** The fields that `signLaunch` adds. */
const USUAL = 8;

export async function measure(t) {
  const [account, rows] = [await newAccount(t), []];
  for (const [count, limit] of [
    [60, 100],
    [600, 1000],
  ]) {
    // A space is posted as +, so each value is a suspect.
    const fields = Array.from({ length: count - USUAL }, (_, index) => [
      `custom_${index}`,
      `Week ${index} of term`,
    ]);
    const input = `${TOOL}\n${new URLSearchParams(signLaunch(TOOL, Object.fromEntries(fields), 'right', 1))}`;
    const timed = (secret, verdict) => async () => {
      const start = performance.now();
      const { stdout } = await linkTool(account, secret).run(['verify', '-', '--now=1'], { input });
      assert.ok(stdout.startsWith(verdict), stdout);
      return performance.now() - start;
    };
    const [ours, peer] = await inTurns(7, timed('wrong', 'invalid'), timed('right', 'valid'));
    const figure = `A launch of ${count} fields with a wrong secret`;
    rows.push({ figure, ours, peer, peerName: 'the right secret', unit: 'ms', target: { under: limit } });
  }
  return rows;
}
