import { asError } from '../api/call';
import type { AppError } from '../api/types/core';

/** Something that takes time and may fail. A new run takes the place of the one before. */
export class Task {
  busy = $state(false);
  error = $state.raw<AppError>();
  #current?: AbortController;

  /** Gives `undefined` if the work failed, was cancelled or was overtaken. Cancelling is not an error. */
  async run<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    this.cancel();
    const run = (this.#current = new AbortController());
    [this.busy, this.error] = [true, undefined];
    try {
      const result = await work(run.signal);
      return run.signal.aborted ? undefined : result;
    } catch (thrown) {
      if (!run.signal.aborted) this.error = asError(thrown);
      return undefined;
    } finally {
      if (this.#current === run) this.busy = false;
    }
  }

  cancel() {
    this.#current?.abort();
  }
}
