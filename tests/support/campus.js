// The usual start of a test in the real window.
import { newAccount } from './account.js';
import { until } from './programs.js';
import { addProfile, logIn, signIn, startSandbox } from './sandbox.js';
import { openWindow } from './window.js';

/** A sandbox of its own, an account with a profile "Campus" for it, and the window open. */
export async function openCampus(t, { signedIn = true, sandboxArgs } = {}) {
  const [account, sandbox] = await Promise.all([
    newAccount(t, { keychain: true, display: true }),
    startSandbox(t, sandboxArgs),
  ]);
  await addProfile(account, sandbox);
  if (signedIn) await signIn(account);
  return { account, sandbox, window: await openWindow(account) };
}

/** Clicks `button`, logs in at the address that the browser is given, and returns the callback. */
export async function logInWithBrowser(window, button = 'Sign in with my browser', username) {
  const before = window.visited().length;
  await window.click(button);
  return logIn(await until('the browser', () => window.visited()[before]), username);
}

/** Sends a request from the console, and returns the text of the response pane. */
export async function sendFromConsole(window, path, expected) {
  await window.fill('Path', path);
  await window.click('Send');
  return window.sees(expected, '[aria-label=Response]');
}
