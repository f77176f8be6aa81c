// Launch time and idle memory beside an empty Tauri window. Neither program is told that it is being
// measured: the clock stops when the display's own pixels show the finished page.
import assert from 'node:assert/strict';
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newAccount } from '../support/account.js';
import { succeeds } from '../support/checks.js';
import { atEnd, BIN } from '../support/programs.js';
import { addProfile, signIn, startSandbox } from '../support/sandbox.js';
import { inTurns } from './turns.js';

const IDLE = 10_000;
/** As the app decides it: a virtual machine can have a display device that renders nothing. */
const HAS_GPU = existsSync('/dev/dri') && readdirSync('/dev/dri').some((name) => name.startsWith('renderD'));
const UNACCELERATED = { WEBKIT_DISABLE_DMABUF_RENDERER: '1' };

/** Reads lines across the middle of Xvfb's screen, which it keeps as an XWD file. */
function screenReader(t, account) {
  const file = openSync(join(account.env.XDG_RUNTIME_DIR, 'Xvfb_screen0'));
  atEnd(t, () => closeSync(file));
  const read = (at, size) => {
    const bytes = Buffer.alloc(size);
    readSync(file, bytes, 0, size, at);
    return bytes;
  };
  const header = read(0, 100);
  const [size, height, lineSize, colours] = [0, 20, 48, 76].map((at) => header.readUInt32BE(at));
  return () => read(size + colours * 12 + (height >> 1) * lineSize, 24 * lineSize);
}

/** Whether two readings are the same picture. Edges are smoothed a little differently from run to run. */
function alike(one, other) {
  let differing = 0;
  for (let at = 1; at < one.length && differing < 200; at += 4)
    if (Math.abs(one[at] - other[at]) > 48) differing += 1;
  return differing < 200;
}

/** The PSS of a process and all that it started, in MB. */
function memory(leader) {
  const kilobytes = readdirSync('/proc').map((pid) => {
    try {
      const [, , , session] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
      const inside = /^\d+$/.test(pid) && Number(session) === leader;
      return inside ? Number(/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1]) : 0;
    } catch {
      // Not a process, or one that has just ended.
      return 0;
    }
  });
  return (kilobytes.reduce((sum, size) => sum + size) * 1024) / 1e6;
}

export async function measure(t) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  await addProfile(account, sandbox);
  await signIn(account);
  await succeeds(account.valence(['refresh']));
  const screen = screenReader(t, account);
  const programs = [
    { path: join(BIN, 'valence-desktop') },
    // Where there is no GPU the app does not have one emulated, so the peer is spared that in the same way.
    { path: join(BIN, 'examples/empty'), env: HAS_GPU ? {} : UNACCELERATED },
  ];

  async function during(program, watch) {
    await sleep(500);
    const began = performance.now();
    const running = account.start(program.path, [], { env: program.env });
    const result = await watch(running, began);
    await running.stop();
    return result;
  }

  const idleMemory = (program) => () =>
    during(program, async ({ pid }) => {
      await sleep(IDLE);
      program.finished = screen();
      return memory(pid);
    });
  const memories = await inTurns(3, ...programs.map(idleMemory));
  const textless = programs[0].finished.map((shade) => (shade > 30 && shade < 190 ? 255 : shade));
  assert.ok(
    !alike(textless, programs[0].finished),
    'the lines that are watched must cross the text of Today',
  );

  const launchMs = (program) => () =>
    during(program, async (_, began) => {
      assert.ok(!alike(screen(), program.finished));
      while (!alike(screen(), program.finished)) {
        assert.ok(performance.now() - began < IDLE, `${program.path} never showed its page`);
        await sleep(3);
      }
      return performance.now() - began;
    });
  const launches = await inTurns(21, ...programs.map(launchMs));

  const row = (figure, [ours, peer], unit, atMost) => ({
    figure,
    ours,
    peer,
    peerName: 'an empty Tauri window',
    unit,
    target: { atMost },
  });
  return [
    row('Launch to the cached Today page', launches, 'ms', 1.25),
    row('Idle memory, PSS of all processes', memories, 'MB', 1.2),
  ];
}
