// Drags a file onto the main window with the real pointer.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { focusWindow, xdotool } from './desktop.js';
import { output, until } from './programs.js';
import { TITLE } from './window.js';

/** Drags until `arrived` gives something truthy, since a busy window may miss a drag. */
export async function dropFile(account, path, arrived) {
  const program = join(account.home, 'drag-source');
  const flags = (await output('pkg-config', ['--cflags', '--libs', 'gtk+-3.0'])).trim().split(/\s+/);
  await output('cc', [join(import.meta.dirname, 'drag-source.c'), '-o', program, ...flags]);
  const target = await focusWindow(account, TITLE);
  const source = account.start(program, [pathToFileURL(path).href]);
  const from = await focusWindow(account, '^Drag source$');
  await xdotool(account, 'windowmove', '--sync', from, 0, 0);
  const move = (window, x, y) => ['mousemove', '--window', window, x, y, 'sleep', 0.2];
  await until('the drop', async () => {
    const path = [move(from, 60, 60), move(from, 90, 90), move(target, 600, 400), move(target, 620, 420)];
    await xdotool(account, ...move(from, 30, 30), 'mousedown', 1, ...path.flat(), 'mouseup', 1, 'sleep', 0.5);
    return arrived();
  });
  await source.stop();
}
