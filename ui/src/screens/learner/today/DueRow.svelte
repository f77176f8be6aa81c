<script lang="ts">
  import CalendarDays from '@lucide/svelte/icons/calendar-days';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Pencil from '@lucide/svelte/icons/pencil';
  import type { AgendaItem } from '../../../api/types/learner';
  import { formatDay, formatSpan, formatTime, formatWhen, isWholeDay } from '../dates';
  import { getHome } from '../home.svelte';
  import CourseDot from '../parts/CourseDot.svelte';
  import OpenButton from '../parts/OpenButton.svelte';
  import { KINDS, UNKNOWN } from '../words';

  let { item, ontick }: { item: AgendaItem; ontick: (done: boolean) => void } = $props();
  const home = getHome();
  const { deadline } = $derived(item);
  const words = $derived(KINDS[deadline.kind]);
  const left = $derived(Date.parse(item.due) - home.now);
  const isSoon = $derived(item.period === 'today' && item.pending && left > 0 && !isWholeDay(deadline.when));
  const time = $derived(isWholeDay(deadline.when) ? 'All day' : formatTime(Date.parse(item.due)));
  const status = $derived.by(() => {
    if (deadline.status === 'submitted') return words.submitted;
    if (deadline.graded) return 'Graded';
    if (deadline.kind === 'event' || item.task) return undefined;
    return deadline.status === 'open' ? words.open : UNKNOWN;
  });
</script>

<div class={['due', { done: item.confirmed || item.ticked }]}>
  <span class={['mark toned', { good: item.confirmed }]}>
    {#if item.confirmed}
      <CircleCheck size={20} />
    {:else if deadline.kind === 'event'}
      <CalendarDays size={18} />
    {:else}
      <input
        type="checkbox"
        aria-label="Tick off {deadline.title}"
        title="Tick off. Brightspace is not told."
        checked={item.ticked}
        onchange={(event) => ontick(event.currentTarget.checked)}
      />
    {/if}
  </span>
  <div class="what">
    {#if deadline.assignment_id}
      {@const place = {
        course: deadline.course_id,
        tab: 'Assignments',
        item: deadline.assignment_id,
      } as const}
      <button class="title link" onclick={() => home.open(place)}>{deadline.title}</button>
    {:else if item.task}
      <button class="title link" onclick={() => home.editTask(deadline.id)}>{deadline.title}</button>
    {:else}
      <p class="title">{deadline.title}</p>
    {/if}
    <p class="about muted small">
      <CourseDot course={deadline.course_id} />
      {#if item.course}<bdi class="course">{item.course}</bdi> ·{/if}
      <span class="kind">{item.task ? 'My task' : words.name}</span>
      {#if status}· <span class={['status toned', { good: item.confirmed }]}>{status}</span>{/if}
    </p>
    {#if item.note}<p class="muted small">{item.note}</p>{/if}
    {#if deadline.disputed}
      <p class="toned warn small">Elsewhere, Brightspace gives {formatWhen(deadline.disputed, home.now)}.</p>
    {/if}
  </div>
  <time datetime={deadline.when}>
    <span class={['day', { bad: item.period === 'overdue', info: isSoon }]}>
      {isSoon ? `In ${formatSpan(left)}` : formatDay(deadline.when, home.now)}
    </span>
    <span class="muted small">{deadline.closing ? `Closes ${time}` : time}</span>
  </time>
  {#if item.task}
    <button
      class="icon"
      aria-label="Edit {deadline.title}"
      title="Edit"
      onclick={() => home.editTask(deadline.id)}
    >
      <Pencil size={15} />
    </button>
  {:else}
    <OpenButton url={deadline.url} name={deadline.title} />
  {/if}
</div>

<style>
  .due {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto auto;
    align-items: center;
    gap: 0 8px;
    padding: 5px 6px 7px 10px;
  }
  .mark {
    display: grid;
    place-items: center;
    width: 26px;
  }
  .mark input {
    width: 18px;
    height: 18px;
    border-radius: 50%;
    cursor: pointer;
  }
  .mark input:hover {
    border-color: var(--accent);
  }
  .what .title {
    display: block;
    color: inherit;
    font-weight: 600;
    line-height: 24px;
    text-align: left;
    text-decoration: none;
    overflow-wrap: anywhere;
  }
  button.title:hover {
    text-decoration: underline;
  }
  .done .title {
    color: var(--muted);
  }
  .course {
    margin-left: 2px;
  }
  .status {
    white-space: nowrap;
  }
  time {
    display: flex;
    flex-direction: column;
    text-align: right;
    white-space: nowrap;
  }
  .day {
    color: var(--tone, inherit);
    font-weight: 600;
    line-height: 24px;
  }
  @media (max-width: 520px) {
    time {
      flex-flow: row wrap;
      grid-area: 2 / 2;
      align-items: baseline;
      gap: 0 6px;
    }
  }
</style>
