import { untrack } from 'svelte';
import { Task } from '../../lib/task.svelte';
import { getHome } from './home.svelte';

/** What a page reads from the store: when it opens, and again after each refresh. */
export class Stored<T> {
  value = $state.raw<T>();
  readonly task = new Task();
  readonly read: () => Promise<void>;

  constructor(load: () => Promise<T>) {
    const home = getHome();
    this.read = async () => {
      this.value = (await this.task.run(load)) ?? this.value;
    };
    $effect(() => {
      void home.revision;
      void untrack(this.read);
    });
  }
}
