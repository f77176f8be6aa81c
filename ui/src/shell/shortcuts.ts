import { app } from '../lib/app.svelte';
import { changeAppearance, ZOOMS } from '../lib/appearance';
import { isReload } from '../lib/keys';
import { DEVELOPER_PLACES, LEARNER_PLACES } from './places';

const PLACES = [...LEARNER_PLACES, ...DEVELOPER_PLACES, { screen: 'profiles', key: ',' } as const];

/** Acts on the keys that work on every screen. */
export function runShortcut(event: KeyboardEvent) {
  // On Windows the webview would load the app again, and lose what has been typed.
  if (isReload(event)) event.preventDefault();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || !app.overview) return;
  const now = app.overview.appearance.zoom;
  const larger = ZOOMS.find((zoom) => zoom > now);
  const zoom = { '+': larger, '=': larger, '-': ZOOMS.findLast((zoom) => zoom < now), '0': 100 }[event.key];
  const place = PLACES.find((place) => place.key === event.key.toLowerCase());
  if (zoom) void changeAppearance({ zoom });
  else if (place && !document.querySelector('dialog[open]')) app.go(place.screen);
  else return;
  event.preventDefault();
}

/** Keeps the webview's own menu, which offers Back and Reload, for text that can be edited or copied. */
export function limitContextMenu(event: MouseEvent) {
  const isField = event.target instanceof Element && event.target.matches('textarea, input:read-write');
  if (!isField && !getSelection()?.toString()) event.preventDefault();
}
