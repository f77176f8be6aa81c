<script lang="ts">
  import CalendarArrowDown from '@lucide/svelte/icons/calendar-arrow-down';
  import CalendarCheck from '@lucide/svelte/icons/calendar-check';
  import Plus from '@lucide/svelte/icons/plus';
  import { SvelteMap } from 'svelte/reactivity';
  import { chooseSavePath } from '../../../api/app';
  import type { AgendaItem, Period } from '../../../api/types/learner';
  import Empty from '../../../components/Empty.svelte';
  import { app, linksOf } from '../../../lib/app.svelte';
  import { announce, attempt } from '../../../lib/toast.svelte';
  import { formatLongDay } from '../dates';
  import { getHome } from '../home.svelte';
  import Frame from '../parts/Frame.svelte';
  import Gaps from '../parts/Gaps.svelte';
  import Paged from '../parts/Paged.svelte';
  import Changes from './Changes.svelte';
  import DueRow from './DueRow.svelte';
  import FeedLimits from './FeedLimits.svelte';
  import Hidden from './Hidden.svelte';
  import Week from './Week.svelte';

  /** No row is lower than this many pixels. */
  const ROW_HEIGHT = 56;
  const ABOVE_THE_ROWS = 200;

  const home = getHome();
  /** What was ticked stays in its section until the page is left, so that it does not vanish under the pointer. */
  const held = new SvelteMap<string, Period>();
  const within = (period: Period) =>
    home.today?.items.filter((item) => (held.get(item.deadline.id) ?? item.period) === period) ?? [];
  const [overdue, due, week, later, earlier] = $derived([
    within('overdue'),
    within('today'),
    within('week'),
    within('later'),
    within('earlier').reverse(),
  ]);
  const lapsed = $derived(earlier.filter((item) => item.lapsed).length);
  const isComplete = $derived(
    home.today?.unavailable.length === 0 && home.today.hidden === 0 && !linksOf(app.profile),
  );
  let showEarlier = $state(false);
  /** What lies below the first screenful waits until that has been drawn. */
  let drawn = $state(false);
  const rowsLeft = $derived(
    drawn ? Infinity : Math.ceil((innerHeight - ABOVE_THE_ROWS) / ROW_HEIGHT) - overdue.length - due.length,
  );
  const showRest = $derived(week.length < rowsLeft);
  $effect(() => {
    if (home.today) requestAnimationFrame(() => setTimeout(() => (drawn = true)));
  });

  async function tick({ deadline, period }: AgendaItem, done: boolean) {
    if (!held.has(deadline.id)) held.set(deadline.id, period);
    await attempt(() => home.api.tick(deadline.id, done));
    await home.read();
  }

  async function exportCalendar() {
    const path = await chooseSavePath('Export deadlines', 'deadlines.ics');
    if (!path) return;
    await home.api.exportCalendar(path);
    announce(`Saved ${path}. Import it into your calendar.`);
  }
</script>

{#snippet list(items: AgendaItem[])}
  <Paged {items} key={(item) => item.deadline.id}>
    {#snippet row(item)}<DueRow {item} ontick={(done) => tick(item, done)} />{/snippet}
  </Paged>
{/snippet}

{#snippet section(title: string, items: AgendaItem[], tone?: string, most = Infinity)}
  {#if items.length > 0}
    <section class="stack" aria-label={title}>
      <h2>{title} <span class={['badge', tone]}>{items.length}</span></h2>
      {@render list(items.slice(0, Math.max(most, 1)))}
    </section>
  {/if}
{/snippet}

<Frame title="Today" subtitle={formatLongDay(home.now)}>
  {#snippet extra()}
    <span class="views" role="group" aria-label="View">
      {#each ['List', 'Month'] as const as view (view)}
        <button aria-pressed={home.view === view} onclick={() => (home.view = view)}>{view}</button>
      {/each}
    </span>
    <button onclick={() => (home.editingTask = {})}><Plus size={16} />Add a task</button>
    <button onclick={() => attempt(exportCalendar)}><CalendarArrowDown size={16} />Export to calendar</button>
  {/snippet}

  {#snippet children(today)}
    {#if home.view === 'Month'}
      <Gaps gaps={today.unavailable} />
      <Hidden {today} />
      <FeedLimits />
      {#await import('../plan/Month.svelte') then { default: Month }}<Month
          items={today.items}
          {isComplete}
          {list}
        />{/await}
    {:else}
      <div class="columns">
        <div class="soon stack">
          <Week items={today.items} />
          <Gaps gaps={today.unavailable} />
          <Hidden {today} />
          <FeedLimits />
          {@render section('Overdue', overdue, 'bad')}
          {@render section('Due today', due, 'info')}
          {#if overdue.length + due.length + week.length + later.length === 0}
            <Empty
              icon={CalendarCheck}
              title={isComplete ? 'Nothing is due' : 'No deadlines were found'}
              text={isComplete
                ? 'Assignments, quizzes, discussions and events appear here as your courses set them.'
                : 'There may be others, as it says above.'}
            />
          {:else if due.length === 0}
            <section class="stack" aria-label="Due today">
              <h2>Due today</h2>
              <p class="card muted">
                {isComplete ? 'Nothing is due today.' : 'Nothing in what is known and shown.'}
              </p>
            </section>
          {/if}
          {@render section('This week', week, undefined, rowsLeft)}
        </div>
        <div class="changes"><Changes {today} /></div>
        <div class="stack">
          {#if showRest}{@render section('Later', later)}{/if}
          {#if showRest && earlier.length > 0}
            <details bind:open={showEarlier}>
              <summary class="muted">
                Past and done ({earlier.length}){#if lapsed > 0}, with {lapsed} closed or long past and not known
                  to be done{/if}
              </summary>
              {#if showEarlier}{@render list(earlier)}{/if}
            </details>
          {/if}
        </div>
      </div>
    {/if}
  {/snippet}
</Frame>

<style>
  .columns {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 16px 22px;
  }
  .stack {
    gap: 16px;
  }
  section.stack {
    gap: 6px;
  }
  h2 {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .views {
    display: flex;
    border-radius: var(--radius);
    background: var(--sunken);
  }
  .views [aria-pressed='false'] {
    border-color: transparent;
    background: none;
    color: var(--muted);
  }
  .views [aria-pressed='true'] {
    font-weight: 600;
  }
  summary {
    margin-bottom: 6px;
  }
  @media (min-width: 1080px) {
    .columns {
      grid-template: auto 1fr / minmax(0, 1fr) 272px;
    }
    .changes {
      grid-area: 1 / 2 / 3;
    }
  }
</style>
