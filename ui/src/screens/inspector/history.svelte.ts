import { callsInFlight, historyAfter } from '../../api/history';
import type { Summary } from '../../api/types/history';
import { app } from '../../lib/app.svelte';
import { matcher } from '../../lib/search';
import { REASONS } from './words';

export const KINDS = {
  Everything: () => true,
  Failures: (entry: Summary) => entry.failed,
  'Sign-ins': (entry: Summary) => entry.sign_in,
  'Retries and redirects': (entry: Summary) => entry.reason !== 'first',
};

/** The history as last read, and how it is filtered. */
class History {
  /** Newest first; absent until it has been read. */
  entries = $state.raw<Summary[]>();
  #inFlight = $state.raw<Summary[]>([]);
  query = $state('');
  kind = $state<keyof typeof KINDS>('Everything');
  /** The ID of the profile whose entries are wanted, or `null` for all. */
  profile = $state<string | null>(null);
  /** The same for `entries`, which follows it with the next reading. */
  #readFor = $state<string | null>(null);
  shown = $derived(this.#filter(this.entries ?? []));
  underWay = $derived(this.#filter(this.#inFlight));
  isEmpty = $derived(this.entries?.length === 0 && this.#inFlight.length === 0 && this.#readFor === null);
  /** The entry that was on show when the inspector was last left. */
  left?: number;
  #reading = Promise.resolve();

  /** Reads what is new. Other processes write to the history too, so it has to be asked. */
  update(): Promise<void> {
    return (this.#reading = this.#reading.catch(() => {}).then(() => this.#read()));
  }

  #filter(entries: Summary[]) {
    const matches = matcher(this.query);
    return entries
      .filter(KINDS[this.kind])
      .filter(({ method, label, host, status, reason }) =>
        matches(method, label, host, status, REASONS[reason]),
      );
  }

  async #read() {
    const profile = (this.profile = app.profileWith(this.profile)?.id ?? null);
    const isSame = profile === this.#readFor;
    const known = (isSame && this.entries) || [];
    const [added, total] = await historyAfter(known[0]?.id ?? 0, profile);
    // Asked second, so that a call which ends meanwhile is not listed twice.
    this.#inFlight = await callsInFlight(profile);
    if (isSame && this.entries && added.length === 0 && total === known.length) return;
    // A full history drops its oldest entries. One that has shrunk may have lost any, so it is read again.
    const entries =
      total < known.length ? (await historyAfter(0, profile))[0].reverse() : [...added.reverse(), ...known];
    [this.entries, this.#readFor] = [entries.slice(0, total), profile];
  }
}

export const history = new History();
