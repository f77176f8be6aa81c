// The link tester's screen.
import { newAccount } from './account.js';
import { openWindow } from './window.js';

export const RESULT = '[aria-label=Result]';

export async function openTester(account) {
  const window = await openWindow(account);
  await window.go('Link tester');
  await window.sees('Paste a link');
  return window;
}

export const start = async (t, keychain = true) =>
  openTester(await newAccount(t, { keychain, display: true }));

/** Waits until the result shows something and has caught up with the form. */
export async function shows(window, wanted) {
  await window.sees(wanted, `${RESULT}[aria-busy=false]`);
}
