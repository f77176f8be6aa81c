import { untrack } from 'svelte';
import { asError } from '../../api/call';
import type { AppError } from '../../api/types/core';

/** A result that follows typing. One piece of work runs at a time, and the last result stays until the next. */
export class Live<T> {
  result = $state.raw<T>();
  error = $state.raw<AppError>();
  busy = $state(false);
  #last?: () => Promise<T>;
  #stale = false;

  follow(work: () => Promise<T>) {
    this.#last = work;
    this.again();
  }

  again = () => {
    this.#stale = true;
    untrack(() => this.busy || void this.#drain());
  };

  async #drain() {
    this.busy = true;
    while (this.#stale) {
      this.#stale = false;
      let result, error;
      try {
        result = await this.#last?.();
      } catch (thrown) {
        error = asError(thrown);
      }
      if (!this.#stale) [this.result, this.error] = [result, error];
    }
    this.busy = false;
  }
}
