import { createContext, untrack } from 'svelte';
import { asError } from '../../api/call';
import { learnerApi, type LearnerApi } from '../../api/learner';
import type { Profile } from '../../api/types/core';
import type { Agenda, Change, Course, OwnTask, Round } from '../../api/types/learner';
import { app, signInOf } from '../../lib/app.svelte';
import { Task } from '../../lib/task.svelte';
import { attempt } from '../../lib/toast.svelte';
import { Transfers } from './files/transfers.svelte';

const MINUTE = 60_000;

export type Tab = 'Announcements' | 'Grades' | 'Assignments' | 'Content';

/** A course's page, and the item on it to show. */
export interface Place {
  course: string;
  tab?: Tab;
  item?: string;
}

/** One signed-in learner's pages. It outlives them, so that a refresh or a sync goes on behind other screens. */
class Home {
  readonly api: LearnerApi;
  readonly transfers: Transfers;
  /** Settles once what was stored has been read. */
  readonly opened: Promise<void>;
  readonly refreshing = new Task();
  readonly reading = new Task();
  today = $state.raw<Agenda>();
  now = $state(Date.now());
  /** Counts refreshes, so that the pages read the store again after each. */
  revision = $state(0);
  /** What was found after this instant is new. It holds still while the app is open. */
  seenUpTo = $state<string | null>();
  query = $state('');
  /** The task that is being written or changed. One with no ID is new. */
  editingTask = $state.raw<Partial<OwnTask>>();
  /** The ID of the course whose nickname and switches are being changed. */
  choosingFor = $state<string>();
  view = $state<'List' | 'Month'>('List');
  #visited = $state.raw<{ place: Place; visit: number }>();
  #idleTimer?: number;
  #closed = new AbortController();

  constructor(profile: string) {
    this.api = learnerApi(profile);
    this.transfers = new Transfers(this.api, () => this.reload());
    this.opened = untrack(() => this.read());
  }

  /** Shows what is stored, and turns to the keychain and the network only once that is on the screen. */
  async start() {
    const { signal } = this.#closed;
    const clock = setInterval(() => this.read(), MINUTE);
    signal.addEventListener('abort', () => clearInterval(clock));
    const catchUp = () => attempt(async () => (await this.api.needsFullRound()) && this.refresh());
    for (const event of ['focus', 'online']) addEventListener(event, catchUp, { signal });
    await this.opened;
    if (this.today?.updated) requestAnimationFrame(() => setTimeout(() => this.refresh()));
    else await this.refresh();
  }

  close() {
    this.#closed.abort();
    clearTimeout(this.#idleTimer);
    this.refreshing.cancel();
    this.transfers.cancel();
  }

  async read() {
    this.today = (await this.reading.run(this.api.today)) ?? this.today;
    this.now = Date.now();
    if (this.seenUpTo === undefined) this.seenUpTo = this.today?.last_visit;
  }

  async refresh() {
    if (this.refreshing.busy || this.#closed.signal.aborted) return;
    await this.refreshing.run((signal) => this.#round('full', signal));
  }

  reload() {
    this.revision += 1;
    return this.read();
  }

  /** Does a round, and sets the timer for the idle one that the core asks for next. */
  async #round(round: Round, signal: AbortSignal) {
    const { failure, next_in } = await this.api.refresh(round, signal);
    clearTimeout(this.#idleTimer);
    if (next_in !== null && !this.#closed.signal.aborted)
      this.#idleTimer = setTimeout(() => this.#idleRound(), next_in);
    await this.reload();
    if (failure) throw failure;
  }

  async #idleRound() {
    this.refreshing.error = await this.#round('idle', this.#closed.signal).then(() => undefined, asError);
  }

  course(id: string): Course | undefined {
    const { courses, organisation } = this.today ?? {};
    return organisation?.id === id ? organisation : courses?.find((course) => course.id === id);
  }

  /** What refreshes have found since the last visit, newest first. */
  get news(): Change[] {
    const since = this.seenUpTo ? Date.parse(this.seenUpTo) : 0;
    return this.today?.changes.filter((change) => Date.parse(change.found) > since) ?? [];
  }

  /** The course on show. Choosing anything in the sidebar leaves it. */
  get place(): Place | undefined {
    return this.#visited?.visit === app.visits ? this.#visited.place : undefined;
  }

  /** Opens the task with this ID for changing. */
  editTask(id: string) {
    this.editingTask = this.today?.plan.tasks.find((task) => task.id === id);
  }

  open(place: Place) {
    app.go('courses');
    this.#visited = { place, visit: app.visits };
  }

  openInBrowser(link: string) {
    return attempt(() => this.api.openLink(link));
  }
}

let current: { signIn: string; home: Home } | undefined;

/** The home of whoever is signed in to `profile`. It lasts until that sign-in or the profile changes. */
export function homeOf(profile: Profile): Home {
  const signIn = signInOf(profile);
  if (current?.signIn === signIn) return current.home;
  const home = new Home(profile.id);
  current = { signIn, home };
  const stopWatching = $effect.root(() => {
    $effect(() => {
      if (app.signIn === signIn) return;
      if (current?.home === home) current = undefined;
      home.close();
      stopWatching();
    });
  });
  void home.start();
  return home;
}

export const [getHome, setHome] = createContext<Home>();
