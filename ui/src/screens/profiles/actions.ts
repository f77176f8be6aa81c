import { chooseSavePath } from '../../api/app';
import { asError } from '../../api/call';
import {
  exportProfile,
  removeProfile,
  removeProfileAnyway,
  sandboxProfile,
  signOut,
} from '../../api/profiles';
import { startSignIn } from '../../api/sign-in';
import type { Profile } from '../../api/types/core';
import { linksOf } from '../../lib/app.svelte';
import { confirm } from '../../lib/confirm.svelte';
import { announce, attempt } from '../../lib/toast.svelte';

export const trySandbox = () => attempt(async () => signInIfNeeded(await sandboxProfile()));

export async function signInIfNeeded(profile: Profile) {
  if (!profile.account) await startSignIn(profile.id);
}

export const askToSignOut = (profile: Profile) =>
  attempt(async () => {
    const title = `Sign out of ${profile.name}?`;
    const text = `Your ${linksOf(profile) ? 'links' : 'key'} and the saved copy of your courses are removed. Files that you downloaded stay, and so do your ticks.`;
    if (!(await confirm({ title, text, action: 'Sign out' }))) return;
    await signOut(profile.id);
    announce(`Signed out of ${profile.name}.`);
  });

export const askToRemove = (profile: Profile) =>
  attempt(async () => {
    const title = `Remove ${profile.name}?`;
    const text = 'The profile, its keys and its saved data are removed from this computer.';
    if (!(await confirm({ title, text, action: 'Remove', danger: true }))) return;
    const refusal = await removeProfile(profile.id).then(() => undefined, asError);
    if (refusal) {
      if (refusal.code !== 'keychain') throw refusal;
      const question = { title: 'The keys could not be removed', text: refusal.message };
      if (!(await confirm({ ...question, action: 'Remove and leave the keys', danger: true }))) return;
      await removeProfileAnyway(profile.id);
    }
    announce(`${profile.name} is removed.`);
  });

export const askToExport = (profile: Profile) =>
  attempt(async () => {
    const title = 'Export an institution file';
    const text =
      'Learners open it instead of typing keys. It holds the app’s key or secret and nothing about you, so give it only to people at your institution.';
    if (!(await confirm({ title, text, action: 'Choose where to save…' }))) return;
    const path = await chooseSavePath(title, `${profile.name}.json`);
    if (!path) return;
    await exportProfile(profile.id, path);
    announce(`Saved ${path}.`);
  });
