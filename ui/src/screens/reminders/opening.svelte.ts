import { untrack } from 'svelte';
import { app } from '../../lib/app.svelte';
import { homeOf } from '../learner/home.svelte';

const TABS = { assignment: 'Assignments', grade: 'Grades', announcement: 'Announcements' } as const;
let shown = 0;

/** An effect that shows what a notification is about, each time that one is clicked. */
export function showWhatWasClicked() {
  const [clicks, opening] = app.overview?.opening ?? [0];
  const { profile } = app;
  if (!opening || clicks === shown || profile?.id !== opening.profile) return;
  shown = clicks;
  const place = opening.destination;
  untrack(() => {
    if (!profile.account || !('course' in place)) return app.go('today');
    const home = homeOf(profile);
    home.open({ course: place.course, tab: TABS[place.page], item: place.item });
    // The watcher may have found a course that this window has yet to hear of.
    void home.read();
  });
}
