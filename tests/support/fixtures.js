// Puts what an earlier release left on a computer into a throwaway account.
import { cpSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { succeeds } from './checks.js';
import { ROOT } from './programs.js';

export const fixture = (...names) => join(ROOT, 'tests/fixtures', ...names);

/** Leaves the database of the fixture `name`, and nothing else, in the data folder. */
export function installDatabase(account, name) {
  rmSync(account.data, { recursive: true, force: true });
  mkdirSync(account.data, { recursive: true });
  cpSync(fixture(name, 'valence.db'), join(account.data, 'valence.db'));
}

/** Stores the keychain entries of the fixture `name`, and returns them. */
export async function installKeys(account, name) {
  const entries = JSON.parse(readFileSync(fixture(name, 'keychain.json')));
  for (const { attributes, secret } of entries) {
    const store = ['store', '--label', name, ...Object.entries(attributes).flat()];
    await succeeds(account.run('secret-tool', store, { input: secret }));
  }
  return entries;
}
