// Running the built programs. Nothing of the caller's environment reaches them but PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const ROOT = resolve(import.meta.dirname, '../..');
export const TARGET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? 'target');
/** The folder with both programs: the debug build, or an installed copy under test. */
export const BIN = process.env.VALENCE_TEST_BIN ?? join(TARGET, 'debug');
export const PYTHON = join(TARGET, 'venv/bin/python');

/** Seconds to wait for anything. Lower it to see failures sooner. */
const PATIENCE = Number(process.env.VALENCE_TEST_PATIENCE ?? 60);

const cleanups = new WeakMap();

/** Runs `action` when test `t` ends, the last one registered first. */
export function atEnd(t, action) {
  if (!cleanups.has(t)) {
    cleanups.set(t, []);
    t.after(async () => {
      for (const cleanup of cleanups.get(t).reverse()) await cleanup();
    });
  }
  cleanups.get(t).push(action);
}

/** A new folder, removed when the test ends. */
export function folder(t) {
  const path = mkdtempSync(join(tmpdir(), 'valence-'));
  atEnd(t, () => rmSync(path, { recursive: true, force: true, maxRetries: 10 }));
  return path;
}

/** Polls until `probe` gives something truthy, and returns that. */
export async function until(what, probe, seconds = PATIENCE) {
  const end = Date.now() + seconds * 1000;
  for (let problem; ; await sleep(50)) {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      problem = error;
    }
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what}`, { cause: problem });
  }
}

/** Starts a program in a process group of its own. `stdout` and `stderr` grow as it writes. */
export function start(program, args, { env, cwd } = {}) {
  const child = spawn(program, args, { env: { PATH: process.env.PATH, ...env }, cwd, detached: true });
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  // A program may end without reading its input.
  child.stdin.on('error', () => {});
  const running = {
    pid: child.pid,
    stdin: child.stdin,
    exited: once(child, 'exit'),
    ended: once(child, 'close').then(([status]) => {
      return { status, stdout: running.stdout, stderr: running.stderr, bytes: Buffer.concat(out) };
    }),
    get stdout() {
      return Buffer.concat(out).toString();
    },
    get stderr() {
      return Buffer.concat(err).toString();
    },
    /** The first line of its output. It fails at once if the program ends without one. */
    async firstLine() {
      let over = false;
      const closed = running.ended.then(() => (over = true));
      while (!running.stdout.includes('\n')) {
        if (over) throw new Error(`${program} ended without printing a line: ${running.stderr}`);
        await Promise.race([once(child.stdout, 'data'), closed]);
      }
      return running.stdout.split('\n')[0];
    },
    async stop(signal = 'SIGKILL') {
      try {
        process.kill(-child.pid, signal);
      } catch (error) {
        if (error.code !== 'ESRCH') throw error;
      }
      await running.exited;
    },
  };
  return running;
}

/** Like `start`, and killed when the test ends. */
export function startFor(t, program, args, options) {
  const running = start(program, args, options);
  atEnd(t, () => running.stop());
  return running;
}

/** Runs a program to its end: `{ status, stdout, stderr, bytes }`. */
export function run(program, args, { input, ...options } = {}) {
  const running = start(program, args, options);
  running.stdin.end(input);
  return running.ended;
}

/** Runs a program that must succeed, and returns what it printed. */
export async function output(program, args, options) {
  const { status, stdout, stderr } = await run(program, args, options);
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}: ${stderr}`);
  return stdout;
}
