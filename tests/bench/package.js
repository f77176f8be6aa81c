// The size of the .deb. Its peer is a recorded figure: an empty Tauri 2.13 app, bundled on Debian 12.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { TARGET } from '../support/programs.js';

export async function measure() {
  const folder = join(TARGET, 'release/bundle/deb');
  const { size } = statSync(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.deb')),
    ),
  );
  const peer = { peer: 5.6, peerName: 'an empty Tauri app (recorded)' };
  return [{ figure: '`.deb` size', ours: size / 2 ** 20, ...peer, unit: 'MiB', target: { under: 12 } }];
}
