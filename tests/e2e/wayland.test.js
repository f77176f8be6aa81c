// The window under Wayland, on Weston inside the virtual display, which is where it is photographed.
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { newAccount } from '../support/account.js';
import { BIN, output, TARGET, until } from '../support/programs.js';

test('with no GPU, the first screen is drawn', async (t) => {
  const account = await newAccount(t, { display: true });
  const compositor = ['--backend=x11-backend.so', '--use-pixman', '--shell=kiosk-shell.so', '--no-config'];
  account.start('weston', [...compositor, '--socket=wayland-1', '--width=1280', '--height=900']);
  await until('Weston', () => existsSync(join(account.env.XDG_RUNTIME_DIR, 'wayland-1')));
  account.start(join(BIN, 'valence-desktop'), [], {
    env: { WAYLAND_DISPLAY: 'wayland-1', DISPLAY: undefined },
  });

  mkdirSync(join(TARGET, 'screenshots'), { recursive: true });
  const picture = join(TARGET, 'screenshots/wayland.png');
  // An empty window and its frame are grey. The welcome screen has its icons in blue.
  const onlyBlue = [
    '-fuzz',
    '10%',
    '-fill',
    'black',
    '+opaque',
    '#3348c8',
    '-fill',
    'white',
    '-opaque',
    '#3348c8',
  ];
  await until('the welcome screen’s colours', async () => {
    await output('import', ['-window', 'root', picture], { env: account.env });
    return (
      Number(await output('convert', [picture, ...onlyBlue, '-format', '%[fx:mean*w*h]', 'info:'])) > 1000
    );
  });
});
