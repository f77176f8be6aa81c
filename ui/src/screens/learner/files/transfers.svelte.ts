import { SvelteMap, SvelteSet } from 'svelte/reactivity';
import type { LearnerApi } from '../../../api/learner';
import type { MirroredFile, MirrorProgress, MirrorOutcome, RemoteFile } from '../../../api/types/learner';
import { Task } from '../../../lib/task.svelte';
import { announce, attempt } from '../../../lib/toast.svelte';

/** The downloads and the mirror of one learner. Files are known by their routes. */
export class Transfers {
  readonly running = new SvelteMap<string, { bytes: number; total: number | null; cancel: () => void }>();
  readonly saved = new SvelteSet<string>();
  readonly mirroring = new Task();
  /** The mirror's folder, as typed. */
  folder = $state('');
  progress = $state.raw<MirrorProgress>();
  outcome = $state.raw<MirrorOutcome | 'stopped'>();
  /** What is in the mirror's folder. */
  local = $state.raw<Partial<Record<string, MirroredFile>>>({});
  #looking = false;
  #api: LearnerApi;
  #onListed: () => void;

  /** `onListed` is told when a mirror has refreshed the listings. */
  constructor(api: LearnerApi, onListed: () => void) {
    [this.#api, this.#onListed] = [api, onListed];
  }

  async download({ route, name, size }: RemoteFile) {
    const task = new Task();
    const cancel = () => task.cancel();
    // A last report may arrive after the download has ended.
    const report = ([bytes, total]: [number, number | null]) =>
      task.busy && this.running.set(route, { bytes, total, cancel });
    this.running.set(route, { bytes: 0, total: size, cancel });
    const path = await task.run((signal) => this.#api.download(route, report, signal));
    this.running.delete(route);
    if (path) this.saved.add(route);
    if (task.error) announce(`${name} was not downloaded. ${task.error.message}`, true);
    else announce(path ? `Saved ${path}` : 'The download was cancelled.');
  }

  async mirror() {
    this.progress = this.outcome = undefined;
    const report = await this.mirroring.run((signal) =>
      this.#api.mirror(this.folder, (progress) => (this.progress = progress), signal),
    );
    if (!this.mirroring.error) this.outcome = report ?? 'stopped';
    if (report) this.#onListed();
    await this.look();
  }

  /** Finds what is on this computer. Every file on a page asks, and one answer serves them all. */
  async look() {
    if (this.#looking) return;
    this.#looking = true;
    await attempt(async () => (this.local = await this.#api.mirrored()));
    this.#looking = false;
  }

  async open(route: string) {
    await attempt(() => this.#api.openMirrored(route));
    await this.look();
  }

  cancel() {
    if (this.mirroring.busy) announce('The sync was stopped. The next one fetches the rest.');
    this.mirroring.cancel();
    for (const download of this.running.values()) download.cancel();
  }
}
