import { untrack } from 'svelte';
import { watchOverview } from '../api/app';
import { asError } from '../api/call';
import type { AppError, Profile } from '../api/types/core';
import type { Overview } from '../api/types/window';

export type LearnerPage = 'today' | 'courses' | 'grades' | 'files' | 'search';
export type Screen = LearnerPage | 'reminders' | 'console' | 'inspector' | 'links' | 'profiles' | 'connect';

export const signInOf = (profile?: Profile) => `${profile?.id} ${profile?.account?.signed_in}`;

/** What a profile of links alone has. `undefined` for one that can call the API. */
export const linksOf = (profile?: Profile) =>
  profile?.connection.kind === 'links' ? profile.connection : undefined;

/** What the whole window shares. */
class AppState {
  /** Absent only if the data folder cannot be used, which `failure` then explains. */
  overview = $state.raw<Overview>();
  failure = $state.raw<AppError>();
  /** The profile in use. */
  profile = $derived(this.overview?.profiles[0]);
  /** Changes whenever the profile in use does, or who is signed in to it. */
  signIn = $derived(signInOf(this.profile));
  screen = $state<Screen>('today');
  /** Counts calls of `go`, so that a screen can return to its top when it is chosen again. */
  visits = $state(0);
  /** The profile whose form is open. */
  editing = $state.raw<Profile | 'new'>();
  /** The history entry that the inspector shows. */
  inspected = $state<number>();

  async load() {
    try {
      const first = await watchOverview((overview) => (this.overview = overview));
      this.overview ??= first;
    } catch (thrown) {
      this.failure = asError(thrown);
    }
  }

  profileWith(id: string | null | undefined) {
    return this.overview?.profiles.find((profile) => profile.id === id);
  }

  go(screen: Screen) {
    this.screen = screen;
    this.visits += 1;
  }

  inspect(entry: number | undefined) {
    this.inspected = entry;
    this.go('inspector');
  }
}

export const app = new AppState();

/** Has `forget` called each time that the sign-in changes, whichever screen is on show. */
export function onSignInChange(forget: () => void) {
  $effect.root(() => {
    $effect(() => {
      void app.signIn;
      untrack(forget);
    });
  });
}
