<!-- @component The switch that keeps a watcher running, and what that tells of. -->
<script lang="ts">
  import BellOff from '@lucide/svelte/icons/bell-off';
  import BellRing from '@lucide/svelte/icons/bell-ring';
  import { onMount } from 'svelte';
  import { remindersStatus, setPreferences, setScheduledMirror, switchReminders } from '../../api/reminders';
  import type { Preferences, RemindersStatus } from '../../api/types/reminders';
  import Notice from '../../components/Notice.svelte';
  import Page from '../../components/Page.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { app, linksOf } from '../../lib/app.svelte';
  import { count } from '../../lib/format';
  import { Task } from '../../lib/task.svelte';
  import ScheduledMirror from './ScheduledMirror.svelte';

  const TIMES = [7 * 1440, 3 * 1440, 2 * 1440, 1440, 12 * 60, 6 * 60, 3 * 60, 120, 60, 30, 15];
  const REMINDERS = ['First reminder', 'Second reminder'];
  /** The watcher is another process, so how it stands has to be asked. */
  const ASK_EVERY = 3000;

  /** The switch is the computer's, so it can be turned off with nobody signed in. */
  const profile = $derived(app.profile?.account ? app.profile : undefined);
  const [reading, changing] = [new Task(), new Task()];
  let status = $state.raw<RemindersStatus>();

  async function read() {
    if (!changing.busy) status = (await reading.run(() => remindersStatus(profile?.id))) ?? status;
  }

  /** Shows a change at once, and afterwards what really came of it. */
  async function change(shown: Partial<RemindersStatus>, save: () => Promise<void>) {
    reading.cancel();
    status = status && { ...status, ...shown };
    await changing.run(save);
    await read();
  }

  const turn = (on: boolean) => change({ on }, () => switchReminders(on));
  const prefer = (preferences: Preferences) => change({ preferences }, () => setPreferences(preferences));

  function setTime(preferences: Preferences, place: number, minutes: number | undefined) {
    const times = REMINDERS.map((_, each) => (each === place ? minutes : preferences.minutes_before[each]));
    const chosen = times.filter((time) => time !== undefined);
    return prefer({ ...preferences, minutes_before: chosen });
  }

  function inWords(minutes: number) {
    if (minutes > 1440) return count(minutes / 1440, 'day');
    return minutes < 60 ? count(minutes, 'minute') : count(minutes / 60, 'hour');
  }

  onMount(() => {
    void read();
    const timer = setInterval(read, ASK_EVERY);
    return () => clearInterval(timer);
  });
</script>

<Page title="Reminders" subtitle="Hear of deadlines, grades and announcements, even with this window closed.">
  <Problem error={changing.error ?? reading.error} />
  {#if status}
    {@const { on, watched, trouble, preferences } = status}
    <section class="card stack" aria-label="Switch">
      <label class="main">
        <span class={['mark', { on }]}>
          {#if on}<BellRing size={20} />{:else}<BellOff size={20} />{/if}
        </span>
        <span class="grow">
          <strong id="switch-name">Remind me on this computer</strong>
          <span class="muted" id="switch-state" role="status">
            {on
              ? 'On. A small program keeps watch, and starts again when you log in.'
              : 'Off. Nothing runs once this window is closed.'}
          </span>
        </span>
        <input
          type="checkbox"
          role="switch"
          aria-labelledby="switch-name"
          aria-describedby="switch-state"
          bind:checked={() => on, turn}
        />
      </label>
      {#if on && !watched && !changing.busy}
        <Notice tone="warn">
          The program that gives reminders is not running.
          {#snippet actions()}<button onclick={() => turn(true)}>Start it</button>{/snippet}
        </Notice>
      {:else if !profile}
        <p class="muted">There is nothing to remind you of until you sign in.</p>
      {:else if on && profile.temporary}
        <Notice tone="warn">
          Your sign-in is not in the keychain, so nothing new can be fetched once this window is closed.
        </Notice>
      {:else if on && trouble}
        <Notice tone="warn">{trouble}</Notice>
      {/if}
    </section>

    <section class="card stack" aria-labelledby="told">
      <div>
        <h2 id="told">What you are told</h2>
        <p class="muted">
          Work that is soon due, a deadline that moves, {linksOf(profile)
            ? 'a new announcement, and when to paste a new link'
            : 'a new grade or announcement, and when to sign in again'}.
        </p>
      </div>
      <div class="times row">
        {#each REMINDERS as name, place (name)}
          <label class="row">
            {name}
            <select
              bind:value={
                () => preferences.minutes_before[place] ?? 0,
                (time) => setTime(preferences, place, time || undefined)
              }
            >
              {#each TIMES as time (time)}<option value={time}>{inWords(time)} before</option>{/each}
              <option value={0}>None</option>
            </select>
          </label>
        {/each}
      </div>
      <div hidden={!!linksOf(profile)}>
        <label class="check">
          <input
            type="checkbox"
            aria-describedby="grades-hint"
            bind:checked={
              () => preferences.show_grades, (show_grades) => prefer({ ...preferences, show_grades })
            }
          />
          Show the grade itself
        </label>
        <p id="grades-hint" class="hint muted small">
          Anyone who can see your screen can read a notification.
        </p>
      </div>
    </section>

    {#if profile && !linksOf(profile)}
      <ScheduledMirror
        profile={profile.id}
        {status}
        onchange={(mirror) => change({ mirror }, () => setScheduledMirror(profile.id, mirror))}
      />
    {/if}
  {:else if !reading.error}
    <Spinner label="Loading…" />
  {/if}
</Page>

<style>
  .main {
    display: flex;
    align-items: center;
    gap: 14px;
  }
  .main .grow > * {
    display: block;
  }
  .mark {
    display: flex;
    padding: 10px;
    border-radius: 50%;
    background: var(--sunken);
    color: var(--muted);
  }
  .mark.on {
    background: var(--accent-soft);
    color: var(--accent);
  }
  input[role='switch'] {
    place-items: center start;
    width: 44px;
    height: 26px;
    padding: 0 3px;
    border-radius: 13px;
  }
  input[role='switch']:checked {
    place-items: center end;
  }
  input[role='switch']::after,
  input[role='switch']:checked::after {
    content: '';
    width: 17px;
    height: 17px;
    border: 0;
    border-radius: 50%;
    background: var(--muted);
    transform: none;
  }
  input[role='switch']:checked::after {
    background: var(--on-accent);
  }
  .times {
    gap: 10px 24px;
  }
  .hint {
    margin-left: 28px;
  }
</style>
