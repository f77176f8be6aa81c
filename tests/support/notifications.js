// A real notification daemon, and the background watcher as the system sees it.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { windowsTitled, xdotool } from './desktop.js';
import { atEnd, output, until } from './programs.js';

/** Starts dunst on the account's display. As on most desktops, a click takes a notification's action. */
export async function startDunst(account) {
  const settings = join(account.home, 'dunstrc');
  const lines = ['[global]', 'markup = full', 'mouse_left_click = do_action, close_current', 'width = 420'];
  writeFileSync(settings, [...lines, '[urgency_normal]', 'timeout = 0', ''].join('\n'));
  account.start('dunst', ['-config', settings]);
  const control = (...args) => output('dunstctl', args, { env: account.env });
  const displayed = async () => Number(await control('count', 'displayed'));
  await until('dunst', () => control('count'));
  const window = () => until('a notification', async () => (await windowsTitled(account, '^Dunst$'))[0]);
  return {
    window,
    /** Waits until `count` are on the screen. */
    shows: (count) => until(`${count} notifications`, async () => (await displayed()) === count),
    async click() {
      await xdotool(account, 'mousemove', '--window', await window(), 150, 20, 'click', 1);
    },
    /** Closes them all, and gives the summary and body of each that has been shown. */
    async history() {
      await control('close-all');
      const [shown] = JSON.parse(await control('history')).data;
      return shown.map(({ summary, body }) => [summary.data, body.data]).sort();
    },
  };
}

/** The processes with this account's home whose command line holds `text`. */
export function processesOf(account, text) {
  const isOne = (pid) => {
    try {
      const [command, variables] = ['cmdline', 'environ'].map((it) =>
        readFileSync(`/proc/${pid}/${it}`, 'utf8'),
      );
      return command.includes(text) && variables.split('\0').includes(`HOME=${account.home}`);
    } catch {
      // It has just ended, or is someone else's.
      return false;
    }
  };
  return readdirSync('/proc').map(Number).filter(Boolean).filter(isOne);
}

/** The watcher and a window that it opens outlive what started them, so the test has to end them. */
export function stopDetachedAtEnd(t, account) {
  atEnd(t, async () => {
    const running = () => ['--background', '--open='].flatMap((text) => processesOf(account, text));
    for (const pid of running()) process.kill(pid, 'SIGKILL');
    await until('the watcher to end', () => running().length === 0);
  });
}
