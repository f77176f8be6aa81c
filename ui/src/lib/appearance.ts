import { setAppearance } from '../api/app';
import type { Appearance } from '../api/types/window';
import { app } from './app.svelte';
import { attempt } from './toast.svelte';

/** In percent. */
export const ZOOMS = [80, 90, 100, 110, 125, 150, 175, 200];

export async function changeAppearance(change: Partial<Appearance>) {
  const now = app.overview?.appearance;
  if (now) await attempt(() => setAppearance({ ...now, ...change }));
}
