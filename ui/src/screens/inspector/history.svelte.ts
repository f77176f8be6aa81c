import { historyAfter } from '../../api/history';
import type { Summary } from '../../api/types/history';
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
  query = $state('');
  kind = $state<keyof typeof KINDS>('Everything');
  shown = $derived.by(() => {
    const matches = matcher(this.query);
    return (this.entries ?? [])
      .filter(KINDS[this.kind])
      .filter(({ method, label, host, status, reason }) =>
        matches(method, label, host, status, REASONS[reason]),
      );
  });
  /** The entry that was on show when the inspector was last left. */
  left?: number;
  #reading = Promise.resolve();

  /** Reads what is new. Other processes write to the history too, so it has to be asked. */
  update(): Promise<void> {
    return (this.#reading = this.#reading.catch(() => {}).then(() => this.#read()));
  }

  async #read() {
    const known = this.entries ?? [];
    const [added, total] = await historyAfter(known[0]?.id ?? 0);
    if (this.entries && added.length === 0 && total === known.length) return;
    // A full history drops its oldest entries. One that has shrunk may have lost any, so it is read again.
    const entries =
      total < known.length ? (await historyAfter(0))[0].reverse() : [...added.reverse(), ...known];
    this.entries = entries.slice(0, total);
  }
}

export const history = new History();
