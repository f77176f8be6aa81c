import { asError } from '../api/call';

const SHOWN_FOR = 4000;

type Undo = () => Promise<unknown>;

/** The passing message at the foot of the window. A failure, or one that can be undone, stays until it is dismissed. */
export const toast = $state<{ text: string; failed: boolean; undo?: Undo }>({ text: '', failed: false });
let timer: number | undefined;

/** Shows a short message and reads it aloud. */
export function announce(text: string, failed = false) {
  Object.assign(toast, { text, failed, undo: undefined });
  clearTimeout(timer);
  if (!failed) timer = setTimeout(() => (toast.text = ''), SHOWN_FOR);
}

/** Says what was done, with a button that undoes it. */
export function offerUndo(text: string, undo: Undo) {
  clearTimeout(timer);
  Object.assign(toast, { text, failed: false, undo });
}

/** Does something that has no place of its own to show a failure. */
export async function attempt(work: () => Promise<unknown>) {
  try {
    await work();
  } catch (thrown) {
    announce(asError(thrown).message, true);
  }
}

/** Puts text on the clipboard, and says `done`. */
export function copy(text: string | Promise<string>, done = 'Copied.') {
  return attempt(async () => {
    // WebKit allows a write only during the click, so it is started before the text has arrived.
    const blob = Promise.resolve(text).then((text) => new Blob([text], { type: 'text/plain' }));
    await Promise.all([blob, navigator.clipboard.write([new ClipboardItem({ 'text/plain': blob })])]);
    announce(done);
  });
}
