// Running `valence` on a real terminal, as a person does.
import { join } from 'node:path';
import { BIN, output, PYTHON, until } from './programs.js';

const ON_TERMINAL = `import os, pty, sys
sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])) % 256)`;

/** Starts `valence` on a pseudo-terminal. The `stdout` of `ended` is all that the terminal showed. */
export function onTerminal(account, args, options) {
  const command = ['sh', '-c', 'tty >run/terminal; exec "$@"', 'sh', join(BIN, 'valence'), ...args];
  const running = account.start(PYTHON, ['-c', ON_TERMINAL, ...command], options);
  const settings = () => output('sh', ['-c', 'stty -a -F "$(cat run/terminal)"'], { cwd: account.home });
  return {
    ended: running.ended,
    shows: (pattern) => until(`${pattern} on the terminal`, () => pattern.exec(running.stdout)),
    hidesTyping: async () => /\s-echo\s/.test(await settings()),
    type: (text) => running.stdin.write(text),
  };
}
