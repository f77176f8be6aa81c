<!-- @component A month of deadlines, and those of the chosen day in full. The arrow keys move between days. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { tick, type Snippet } from 'svelte';
  import type { AgendaItem } from '../../../api/types/learner';
  import { count } from '../../../lib/format';
  import { formatLongDay, formatMonth, formatWeekday, localDate } from '../dates';
  import { getHome } from '../home.svelte';
  import CourseDot from '../parts/CourseDot.svelte';

  const SHOWN_A_DAY = 2;
  const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };

  let {
    items,
    isComplete,
    list,
  }: { items: AgendaItem[]; isComplete: boolean; list: Snippet<[AgendaItem[]]> } = $props();
  const home = getHome();
  let chosen = $state.raw(new Date(home.now));
  let table = $state<HTMLElement>();
  /** At noon, which every day has. The day may lie outside its month. */
  const dayOfMonth = (day: number, monthsOn = 0) =>
    new Date(chosen.getFullYear(), chosen.getMonth() + monthsOn, day, 12);

  // 1 is Monday and 7 is Sunday. Not every webview knows which the person's week starts on.
  const locale: Intl.Locale & { getWeekInfo?: () => { firstDay: number } } = new Intl.Locale(
    Intl.DateTimeFormat().resolvedOptions().locale,
  );
  const firstWeekday = locale.getWeekInfo?.().firstDay ?? 1;
  const weeks = $derived.by(() => {
    const before = (dayOfMonth(1).getDay() - firstWeekday + 7) % 7;
    const length = Math.ceil((before + dayOfMonth(0, 1).getDate()) / 7);
    return Array.from({ length }, (_, week) =>
      Array.from({ length: 7 }, (_, day) => dayOfMonth(week * 7 + day + 1 - before)),
    );
  });
  const byDay = $derived.by(() => {
    const days: Record<string, AgendaItem[]> = {};
    for (const item of items) (days[localDate(item.due)] ??= []).push(item);
    return days;
  });
  const dueOn = (date: Date) => byDay[localDate(date)] ?? [];

  async function move(event: KeyboardEvent) {
    const step = STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    chosen = dayOfMonth(chosen.getDate() + step);
    await tick();
    table?.querySelector<HTMLElement>('[aria-pressed=true]')?.focus();
  }
</script>

<section class="card" aria-label="Month">
  <div class="row">
    <h2 class="grow" aria-live="polite">{formatMonth(chosen)}</h2>
    <button class="quiet" onclick={() => (chosen = new Date(home.now))}>This month</button>
    <button class="icon" aria-label="Previous month" onclick={() => (chosen = dayOfMonth(1, -1))}>
      <ChevronLeft size={18} />
    </button>
    <button class="icon" aria-label="Next month" onclick={() => (chosen = dayOfMonth(1, 1))}>
      <ChevronRight size={18} />
    </button>
  </div>
  <table bind:this={table}>
    <thead>
      <tr>
        {#each weeks[0] ?? [] as date, column (column)}<th scope="col">{formatWeekday(date)}</th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each weeks as week, row (row)}
        <tr>
          {#each week as date, column (column)}
            {@const due = dueOn(date)}
            {@const isChosen = localDate(date) === localDate(chosen)}
            <td>
              <button
                class={['item', { muted: date.getMonth() !== chosen.getMonth() }]}
                aria-pressed={isChosen}
                tabindex={isChosen ? 0 : -1}
                onclick={() => (chosen = date)}
                onkeydown={move}
              >
                <span class="unseen">{formatLongDay(date)}, {count(due.length, 'deadline')}.</span>
                <span
                  aria-hidden="true"
                  class={['number', { today: localDate(date) === localDate(home.now) }]}
                >
                  {date.getDate()}
                </span>
                {#each due.slice(0, SHOWN_A_DAY) as { deadline, confirmed, ticked } (deadline.id)}
                  <span class={['entry small', { done: confirmed || ticked }]}>
                    <CourseDot course={deadline.course_id} size={7} /><span class="clip">
                      {deadline.title}
                    </span>
                  </span>
                {/each}
                {#if due.length > SHOWN_A_DAY}<span class="muted small">
                    +{due.length - SHOWN_A_DAY}
                  </span>{/if}
              </button>
            </td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</section>

<section class="stack" aria-label="The chosen day">
  <div class="row">
    <h2 class="grow">{formatLongDay(chosen)}</h2>
    <button class="link small" onclick={() => (home.editingTask = { when: localDate(chosen) })}>
      Add a task on this day
    </button>
  </div>
  {#if dueOn(chosen).length > 0}
    {@render list(dueOn(chosen))}
  {:else}
    <p class="card muted">
      {isComplete ? 'Nothing is due that day.' : 'Nothing in what is known and shown.'}
    </p>
  {/if}
</section>

<style>
  section.card {
    padding: 8px 10px;
    container: month / inline-size;
  }
  section.card h2 {
    padding-left: 6px;
  }
  .stack {
    gap: 6px;
  }
  table {
    table-layout: fixed;
  }
  th {
    overflow: hidden;
    padding: 4px 6px;
  }
  td {
    padding: 2px 0;
    vertical-align: top;
  }
  button.item {
    position: relative;
    flex-direction: column;
    align-items: stretch;
    gap: 0;
    height: 80px;
    padding: 2px 4px;
    line-height: 1.35;
  }
  button.muted {
    color: var(--muted);
  }
  button.item[aria-pressed='true'] {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  .number {
    align-self: flex-start;
    min-width: 22px;
    border-radius: 11px;
    font-weight: 600;
    text-align: center;
  }
  .today {
    background: var(--accent);
    color: var(--on-accent);
  }
  .entry {
    display: flex;
    align-items: center;
    gap: 4px;
  }
  .done {
    color: var(--muted);
    text-decoration: line-through;
  }
  @container month (width < 420px) {
    button.item {
      flex-flow: row wrap;
      align-content: flex-start;
      gap: 2px;
      height: 56px;
      padding: 2px;
    }
    .number {
      width: 100%;
    }
    .entry .clip {
      display: none;
    }
  }
</style>
