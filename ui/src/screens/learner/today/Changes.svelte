<!-- @component What refreshes have found since the last visit, and before it. -->
<script lang="ts">
  import Award from '@lucide/svelte/icons/award';
  import CalendarClock from '@lucide/svelte/icons/calendar-clock';
  import CalendarPlus from '@lucide/svelte/icons/calendar-plus';
  import FileText from '@lucide/svelte/icons/file-text';
  import Megaphone from '@lucide/svelte/icons/megaphone';
  import type { Agenda, Change } from '../../../api/types/learner';
  import { formatDay, formatWhen } from '../dates';
  import { getHome } from '../home.svelte';
  import Paged from '../parts/Paged.svelte';

  const KINDS = {
    announcement: { name: 'Announcement', icon: Megaphone, tone: 'info', tab: 'Announcements' },
    grade: { name: 'Grade', icon: Award, tone: 'good', tab: 'Grades' },
    content: { name: 'Content', icon: FileText, tone: 'info', tab: 'Content' },
    deadline: { name: 'New deadline', icon: CalendarPlus, tone: 'warn', tab: undefined },
    moved: { name: 'New date', icon: CalendarClock, tone: 'warn', tab: undefined },
  } as const;

  let { today }: { today: Agenda } = $props();
  const home = getHome();
  const news = $derived(home.news);
  const older = $derived(today.changes.filter((change) => !news.includes(change)));
  /** Every change of one refresh is found at the same instant, and the latest refresh comes first. */
  const latest = $derived(today.changes[0]?.found);
  let heading = $state<HTMLElement>();

  // What arrives while nobody is looking is still new next time.
  function recordVisit() {
    // Failing to note it only means that the same things are new again.
    if (latest && document.hasFocus()) home.api.recordVisit(latest).catch(() => {});
  }
  $effect(recordVisit);

  function clear() {
    home.seenUpTo = latest;
    heading?.focus();
  }

  function show({ kind, course_id: course, item_id: item }: Change) {
    const { tab } = KINDS[kind];
    if (tab) return home.open({ course, tab, item: kind === 'content' ? `topic-${item}` : item });
    const deadline = today.items.find(({ deadline }) => deadline.id === item)?.deadline;
    if (deadline?.assignment_id) home.open({ course, tab: 'Assignments', item: deadline.assignment_id });
    else if (deadline) void home.openInBrowser(deadline.url);
    else home.open({ course });
  }
</script>

<svelte:window onfocus={recordVisit} />

{#snippet list(items: Change[], size: number)}
  <Paged {items} {size} key={(change) => `${change.kind} ${change.course_id} ${change.item_id}`}>
    {#snippet row(change)}
      {@const { name, icon: Icon, tone, tab } = KINDS[change.kind]}
      <button class="item" onclick={() => show(change)}>
        <span class="mark {tone}"><Icon size={15} /><span class="unseen">{name}:</span></span>
        <span class="grow">
          <strong>{change.title}</strong>
          {#if !tab && change.when}
            <span class="detail small">{name}: {formatWhen(change.when, home.now)}</span>
          {:else if change.detail}
            <span class="detail small">{change.kind === 'grade' ? 'Graded ' : ''}{change.detail}</span>
          {/if}
          <span class="source muted small">
            <span class="clip">{home.course(change.course_id)?.name}</span>
            <span class="date">{formatDay((tab && change.when) || change.found, home.now)}</span>
          </span>
        </span>
      </button>
    {/snippet}
  </Paged>
{/snippet}

<section class="stack" aria-label="New since your last visit">
  <div class="row">
    <h2 class="grow" tabindex="-1" bind:this={heading}>What is new</h2>
    {#if news.length > 0}<button class="link small" onclick={clear}>Mark {news.length} as seen</button>{/if}
  </div>
  {#if news.length > 0}
    {@render list(news, 6)}
  {:else}
    <p class="card muted">Nothing new was found since your last visit.</p>
  {/if}
</section>
{#if older.length > 0}
  <section class="older stack" aria-label="Seen before">
    <h2>Seen before</h2>
    {@render list(older, news.length > 0 ? 3 : 5)}
  </section>
{/if}

<style>
  section {
    gap: 6px;
  }
  .older {
    margin-top: 16px;
  }
  button.item {
    align-items: flex-start;
    padding: 9px 12px;
    line-height: 1.4;
  }
  .mark {
    position: relative;
    display: flex;
    padding: 6px;
    border-radius: 50%;
    background: var(--tone-soft);
    color: var(--tone);
  }
  strong,
  .detail {
    display: -webkit-box;
    overflow: hidden;
    overflow-wrap: anywhere;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    line-clamp: 2;
  }
  strong {
    font-weight: 600;
  }
  .source {
    display: flex;
    justify-content: space-between;
    gap: 8px;
    margin-top: 2px;
  }
  .date {
    flex: none;
  }
</style>
