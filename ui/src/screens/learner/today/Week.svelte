<!-- @component The next seven days, with a dot for each thing that is still to do. -->
<script lang="ts">
  import type { AgendaItem } from '../../../api/types/learner';
  import { daysUntil, formatWeekday } from '../dates';
  import { getHome } from '../home.svelte';
  import CourseDot from '../parts/CourseDot.svelte';

  const MOST_DOTS = 4;

  let { items }: { items: AgendaItem[] } = $props();
  const home = getHome();
  const days = $derived.by(() => {
    const now = new Date(home.now);
    const pending = items.filter((item) => item.period !== 'later' && item.pending);
    return Array.from({ length: 7 }, (_, ahead) => ({
      date: new Date(now.getFullYear(), now.getMonth(), now.getDate() + ahead, 12),
      due: pending.filter((item) => daysUntil(item.due, home.now) === ahead),
    }));
  });
</script>

<ol class="plain card" aria-label="The next seven days">
  {#each days as { date, due }, ahead (ahead)}
    <li
      aria-current={ahead === 0 ? 'date' : undefined}
      title={due.map((item) => item.deadline.title).join('\n')}
    >
      <span class="weekday small">{formatWeekday(date)}</span>
      <strong>{date.getDate()}</strong>
      <span class="dots" aria-hidden="true">
        {#each due.slice(0, MOST_DOTS) as { deadline } (deadline.id)}<CourseDot
            course={deadline.course_id}
            size={7}
          />{/each}
        {#if due.length > MOST_DOTS}+{/if}
      </span>
      {#if due.length > 0}<span class="unseen">{due.length} to do</span>{/if}
    </li>
  {/each}
</ol>

<style>
  ol {
    display: grid;
    grid-template-columns: repeat(7, minmax(0, 1fr));
    padding: 5px;
  }
  li {
    display: flex;
    flex-direction: column;
    align-items: center;
    padding-block: 5px 6px;
    border-radius: 7px;
    line-height: 1.3;
  }
  .weekday {
    color: var(--muted);
  }
  [aria-current],
  [aria-current] .weekday {
    background: var(--accent-soft);
    color: var(--accent);
  }
  strong {
    font-size: 15px;
    font-weight: 600;
  }
  .dots {
    display: flex;
    align-items: center;
    gap: 3px;
    height: 11px;
  }
  /* In a low window the deadlines themselves need the room. */
  @media (max-height: 420px) {
    ol {
      display: none;
    }
  }
</style>
