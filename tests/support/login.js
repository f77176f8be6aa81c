// Signing in through the real login window, which WebDriver cannot see because it shares nothing.
import { randomUUID } from 'node:crypto';
import { focusWindow, windowsTitled, xdotool } from './desktop.js';
import { until } from './programs.js';

export const LOGIN_TITLE = '^Sign in at ';

/** How many pages have finished loading in login windows, as the history tells. */
async function pagesLoaded(window) {
  const [entries] = await window.invoke('history_after', { after: 0 });
  return entries.filter((entry) => ['3–6', 'B'].includes(entry.step)).length;
}

/** Does `action`, and waits for the page that it brings up in the login window. */
export async function untilLoginPage(window, action) {
  const before = await pagesLoaded(window);
  await action();
  await until('a page in the login window', async () => (await pagesLoaded(window)) > before);
}

/** Presses keys in the login window. */
export async function pressInLogin(window, ...keys) {
  await focusWindow(window.account, LOGIN_TITLE);
  await xdotool(window.account, 'key', ...keys);
}

/** Clicks `button` in the main window (or calls it), then types a sandbox account into the login window. */
export async function typeLogin(window, button, username = 'learner') {
  await untilLoginPage(window, typeof button === 'string' ? () => window.click(button, 'main') : button);
  // A page that has loaded may not have focused its first box yet, and would drop what is typed.
  const probe = randomUUID().slice(0, 6);
  await until('the login form to take text', async () => {
    await pressInLogin(window, 'ctrl+a', ...probe, 'ctrl+a', 'ctrl+c');
    return until('the copy', async () => (await window.clipboard()) === probe, 1);
  });
  await xdotool(window.account, 'type', `${username}\tsandbox`);
  await untilLoginPage(window, () => pressInLogin(window, 'Return'));
}

/** The whole sign-in: `button` is "Try the sandbox" or "Sign in". */
export async function signInThroughWindow(window, button, username) {
  await typeLogin(window, button, username);
  // As with the login form, the consent page may have loaded and not yet focused its button.
  await until('the login window to finish', async () => {
    if (!(await window.text()).includes('in the window that opened')) return true;
    const [id] = await windowsTitled(window.account, LOGIN_TITLE);
    if (id) await xdotool(window.account, 'windowactivate', id, 'sleep', 0.2, 'key', 'Return', 'sleep', 2);
  });
  await window.seesNo('Not signed in', 'nav');
}
