// The longest that the page goes without drawing a frame, with much data and with little.
import { openCampus, sendFromConsole } from '../support/campus.js';
import { succeeds } from '../support/checks.js';
import { inTurns } from './turns.js';

const ROUNDS = 5;

async function longestPause(window, work) {
  await window.run(() => {
    const watch = (globalThis.frameWatch = { last: performance.now(), longest: 0 });
    requestAnimationFrame(function frame() {
      watch.longest = Math.max(watch.longest, performance.now() - watch.last);
      watch.last = performance.now();
      if (!watch.over) requestAnimationFrame(frame);
    });
  });
  await work();
  return window.run(() => Object.assign(globalThis.frameWatch, { over: true }).longest);
}

/** Drags a list from its top to its end in 60 frames. */
async function scrollThrough(selector) {
  const list = document.querySelector(selector);
  for (let step = 1; step <= 60; step += 1) {
    list.scrollTop = (list.scrollHeight * step) / 60;
    await new Promise(requestAnimationFrame);
  }
}

export async function measure(t) {
  const { account, sandbox, window } = await openCampus(t);
  await sandbox.control({ rate_limit: null });
  await window.sees('Updated');

  await window.go('Console');
  const respond = (size, shown) => () =>
    longestPause(window, async () => {
      await sendFromConsole(window, `/d2l/api/sandbox/json?size=${size}`, shown);
      await window.run(scrollThrough, '[role=tree]');
      await window.click('Fold all');
      await window.fill('Find in the response', 'id');
      await window.sees('1 of', '[aria-label=Response]');
    });
  const [large, small] = await inTurns(
    ROUNDS,
    respond(20_000_000, /20\.\d MB/),
    respond(20_000, /20\.\d KB/),
  );

  async function browse(entries) {
    await window.invoke('history_clear');
    await succeeds(
      account.valence([
        'api',
        '--paginate',
        `/d2l/api/sandbox/items/numbered/?pageSize=1&count=${entries - 1}`,
      ]),
    );
    const [pause] = await inTurns(ROUNDS, async () => {
      await window.go('Console');
      return longestPause(window, async () => {
        await window.go('Inspector');
        await window.fill('Filter the history', 'numbered');
        await window.run(scrollThrough, '[role=listbox]');
        await window.fill('Filter the history', '');
      });
    });
    return pause;
  }
  const [short, full] = [await browse(50), await browse(5000)];

  const shared = { unit: 'ms', target: { under: 100 } };
  return [
    {
      figure: 'Longest pause, 20 MB response',
      ours: large,
      peer: small,
      peerName: 'a 20 KB response',
      ...shared,
    },
    {
      figure: 'Longest pause, 5,000 history entries',
      ours: full,
      peer: short,
      peerName: '50 entries',
      ...shared,
    },
  ];
}
