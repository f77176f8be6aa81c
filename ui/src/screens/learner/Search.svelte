<script lang="ts">
  import SearchIcon from '@lucide/svelte/icons/search';
  import SearchX from '@lucide/svelte/icons/search-x';
  import { untrack } from 'svelte';
  import type { Hit, HitKind, SearchResults } from '../../api/types/learner';
  import Empty from '../../components/Empty.svelte';
  import Problem from '../../components/Problem.svelte';
  import { app, linksOf } from '../../lib/app.svelte';
  import { count } from '../../lib/format';
  import { Task } from '../../lib/task.svelte';
  import { attempt } from '../../lib/toast.svelte';
  import { getHome, type Tab } from './home.svelte';
  import CourseDot from './parts/CourseDot.svelte';
  import Frame from './parts/Frame.svelte';
  import OpenButton from './parts/OpenButton.svelte';
  import Paged from './parts/Paged.svelte';

  const TYPING_PAUSE = 120;
  /** A kind with no tab has no page here, and opens in Brightspace. */
  const KINDS: Record<HitKind, { name: string; tab?: Tab }> = {
    course: { name: 'Course', tab: 'Announcements' },
    announcement: { name: 'Announcement', tab: 'Announcements' },
    assignment: { name: 'Assignment', tab: 'Assignments' },
    grade: { name: 'Grade', tab: 'Grades' },
    module: { name: 'Module', tab: 'Content' },
    topic: { name: 'Content', tab: 'Content' },
    quiz: { name: 'Quiz' },
    discussion: { name: 'Discussion' },
    event: { name: 'Event' },
  };

  const home = getHome();
  const task = new Task();
  let found = $state.raw<SearchResults & { query: string }>();

  const isTask = (id: string) => home.today?.plan.tasks.some((task) => task.id === id);

  async function search() {
    const query = home.query.trim();
    const results = await task.run(() => home.api.search(query));
    if (results) found = { ...results, query };
  }

  $effect(() => {
    void [home.query, home.revision];
    const timer = setTimeout(search, untrack(() => found) ? TYPING_PAUSE : 0);
    return () => clearTimeout(timer);
  });

  function show({ kind, course_id: course, item_id: id, url }: Hit) {
    // Links alone give an assignment no page here.
    const tab = kind === 'assignment' && linksOf(app.profile) ? undefined : KINDS[kind].tab;
    if (isTask(id)) return home.editTask(id);
    if (!tab || !(home.course(course)?.open || home.today?.kept.includes(course)))
      return home.openInBrowser(url);
    home.open({
      course,
      tab,
      item: kind === 'course' ? undefined : tab === 'Content' ? `${kind}-${id}` : id,
    });
  }

  /** It searches for itself, since what is on show may be from before the last key. */
  function showFirst(event: Event) {
    event.preventDefault();
    void attempt(async () => {
      const [first] = (await home.api.search(home.query)).hits;
      if (first) await show(first);
    });
  }

  function focus(box: HTMLInputElement) {
    box.focus();
    box.select();
  }
</script>

<Frame title="Search">
  <form role="search" onsubmit={showFirst}>
    <span class="muted"><SearchIcon size={18} /></span>
    <input
      type="text"
      aria-label="Search your courses"
      placeholder="Search your courses"
      autocomplete="off"
      spellcheck="false"
      bind:value={home.query}
      {@attach focus}
    />
  </form>
  <Problem error={task.error} retry={search} />
  <p class={['muted small', { unseen: !found?.total }]} role="status">
    {#if found?.query}
      {count(found.total, 'result')}{found.total > found.hits.length
        ? `, of which the best ${found.hits.length} are shown`
        : ''}
    {/if}
  </p>
  {#if found?.total}
    <Paged items={found.hits} size={100} key={(hit) => `${hit.kind} ${hit.course_id} ${hit.item_id}`}>
      {#snippet row(hit)}
        <div class="hit">
          <button class="item" onclick={() => show(hit)}>
            <strong>{hit.title}</strong>
            {#if hit.excerpt}<span class="small">{hit.excerpt}</span>{/if}
            <span class="muted small">
              <CourseDot course={hit.course_id} />
              {#if hit.course_id}{home.course(hit.course_id)?.name} ·{/if}
              {isTask(hit.item_id) ? 'My task' : KINDS[hit.kind].name}
            </span>
          </button>
          {#if hit.url}<OpenButton url={hit.url} name={hit.title} />{/if}
        </div>
      {/snippet}
    </Paged>
  {:else if found?.query}
    <Empty
      icon={SearchX}
      title="Nothing matches"
      text={linksOf(app.profile)
        ? 'Try fewer words. With links alone, only the calendar, announcements and your tasks are searched.'
        : 'Try fewer words. The insides of files, and of courses that were never fetched, are not searched.'}
    />
  {:else if found}
    <Empty
      icon={SearchIcon}
      title="Find anything in your courses"
      text="{linksOf(app.profile)
        ? 'Deadlines, events, announcements and your tasks'
        : 'Announcements, assignments, feedback, quizzes, events, your tasks and file names'}, even when you are offline."
    />
  {/if}
</Frame>

<style>
  form {
    position: relative;
  }
  form span {
    position: absolute;
    display: flex;
    inset: 11px auto auto 12px;
  }
  form input[type='text'] {
    min-height: 40px;
    padding-left: 38px;
    font-size: 15px;
  }
  .hit {
    display: flex;
    align-items: center;
    gap: 4px;
    padding-right: 6px;
  }
  button.item {
    flex-direction: column;
    align-items: stretch;
    gap: 0;
    min-width: 0;
    padding: 8px 16px;
    overflow-wrap: anywhere;
  }
  strong {
    font-weight: 600;
  }
</style>
