// What a mirror's folder holds.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The hash of every file under `root`, by path, the mirror's own records aside. */
export function tree(root) {
  const entries = existsSync(root) ? readdirSync(root, { recursive: true, withFileTypes: true }) : [];
  const paths = entries.filter((it) => it.isFile()).map((it) => relative(root, join(it.parentPath, it.name)));
  const mirrored = paths.filter((path) => !path.split('/').includes('.valence'));
  return Object.fromEntries(mirrored.map((path) => [path, sha256(readFileSync(join(root, path)))]));
}
