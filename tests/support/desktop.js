// The windows that WebDriver cannot see, driven through the display as a person would drive them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { output, until } from './programs.js';

export const xdotool = (account, ...args) => output('xdotool', args.map(String), { env: account.env });

/** The IDs of the visible windows whose title matches `pattern`. */
export async function windowsTitled(account, pattern) {
  const { stdout } = await account.run('xdotool', ['search', '--onlyvisible', '--name', pattern]);
  return stdout.split('\n').filter(Boolean);
}

/** Waits for a window, gives it the keyboard and returns its ID. */
export function focusWindow(account, pattern) {
  return until(`a window titled ${pattern}`, async () => {
    const [id] = await windowsTitled(account, pattern);
    await xdotool(account, 'windowactivate', id);
    return (await xdotool(account, 'getactivewindow')).trim() === id && id;
  });
}

/** Types `path` into the system's file dialog with this title, and accepts it. */
export async function answerFileDialog(account, title, path) {
  await focusWindow(account, title);
  await xdotool(account, 'key', 'ctrl+l', 'ctrl+a');
  await xdotool(account, 'type', '--delay', 25, path);
  // The dialog ignores Return until it has looked at what was typed.
  await until('the file dialog to close', async () => {
    if ((await windowsTitled(account, title)).length === 0) return true;
    await xdotool(account, 'key', 'Return', 'sleep', 0.5);
  });
}

/** Makes the account's browser a script that notes each address. Returns the file that it writes. */
export function installBrowser(account) {
  const [browser, visited] = [join(account.home, 'browser'), join(account.home, 'visited')];
  writeFileSync(browser, `#!/bin/sh\nprintf '%s\\n' "$1" >> '${visited}'\n`, { mode: 0o755 });
  writeFileSync(visited, '');
  // An installed browser outranks the BROWSER variable, so this one is made the default for the web.
  const [applications, defaults] = ['.local/share/applications', 'defaults'].map((path) =>
    join(account.home, path),
  );
  for (const folder of [applications, defaults]) mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(applications, 'browser.desktop'),
    `[Desktop Entry]\nType=Application\nExec=${browser} %u\n`,
  );
  const kinds = ['http', 'https', 'mailto'].map((scheme) => `x-scheme-handler/${scheme}=browser.desktop\n`);
  writeFileSync(join(defaults, 'mimeapps.list'), `[Default Applications]\n${kinds.join('')}`);
  Object.assign(account.env, { BROWSER: browser, XDG_CONFIG_DIRS: defaults });
  return visited;
}
