// The background watcher while it has nothing to do, beside the notification daemon that it talks to.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newAccount } from '../support/account.js';
import { succeeds } from '../support/checks.js';
import { processesOf, startDunst } from '../support/notifications.js';
import { addProfile, signIn, startSandbox } from '../support/sandbox.js';

const [SETTLE, IDLE] = [15_000, 120_000];

const megabytes = (pid) =>
  (/^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))[1] * 1024) / 1e6;

/** The time that a process's threads have spent on a core, in milliseconds. */
function busyMs(pid) {
  const ofThread = (id) => readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8').split(' ')[0] / 1e6;
  return readdirSync(`/proc/${pid}/task`).reduce((sum, id) => sum + ofThread(id), 0);
}

export async function measure(t) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t),
  ]);
  await addProfile(account, sandbox);
  await signIn(account);
  await succeeds(
    account.valence(['task', 'add', 'Read', '--due', new Date(Date.now() + 3.6e6).toISOString()]),
  );
  const dunst = await startDunst(account);
  // As the window's switch does.
  writeFileSync(join(account.data, 'reminders-on'), '');
  const { pid } = account.startValence(['watch', '--background', account.data]);
  await dunst.window();
  await sleep(SETTLE);

  const pids = [pid, ...processesOf(account, 'dunstrc')];
  const before = pids.map(busyMs);
  await sleep(IDLE);
  const shares = pids.map((pid, place) => (100 * (busyMs(pid) - before[place])) / IDLE);
  assert.ok(
    shares[0] > 0 && (await sandbox.state()).calls > 20,
    'the watcher must have refreshed, and still run',
  );
  const row = (figure, [ours, peer], unit, under) => ({
    figure,
    ours,
    peer,
    peerName: 'dunst',
    unit,
    target: { under },
  });
  return [
    row('Idle watcher, PSS', pids.map(megabytes), 'MB', 30),
    row('Idle watcher, share of a core', shares, '%', 0.1),
  ];
}
