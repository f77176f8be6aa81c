<script lang="ts">
  import BookOpen from '@lucide/svelte/icons/book-open';
  import Megaphone from '@lucide/svelte/icons/megaphone';
  import type { Course, AgendaItem } from '../../api/types/learner';
  import Empty from '../../components/Empty.svelte';
  import { app, linksOf } from '../../lib/app.svelte';
  import { count } from '../../lib/format';
  import { formatDay, formatWhen } from './dates';
  import { getHome } from './home.svelte';
  import CourseDot from './parts/CourseDot.svelte';
  import Frame from './parts/Frame.svelte';
  import OpenButton from './parts/OpenButton.svelte';
  import Paged from './parts/Paged.svelte';

  const home = getHome();
  const links = $derived(linksOf(app.profile));
  const pendingIn = (course: Course, items: AgendaItem[]) =>
    items.filter((item) => item.deadline.course_id === course.id && item.pending);

  const hasPage = (course: Course) => course.open || home.today?.kept.includes(course.id);

  function dates({ id, state, starts, ends }: Course) {
    if (state === 'upcoming')
      return starts && Date.parse(starts) > home.now
        ? `Starts ${formatDay(starts, home.now)}`
        : 'Not open yet';
    if (links) return 'Nothing recent in the calendar';
    const ended = ends && Date.parse(ends) < home.now ? `Ended ${formatDay(ends, home.now)}` : 'Closed';
    return home.today?.kept.includes(id) ? `${ended} · saved copy, no longer fetched` : ended;
  }
</script>

{#snippet shut(title: string, courses: Course[])}
  {#if courses.length > 0}
    <section class="stack" aria-label={title}>
      <h2>{title}</h2>
      <Paged items={courses} size={10} key={(course) => course.id}>
        {#snippet row(course)}
          <div class="shut row">
            <p class="name">
              {#if hasPage(course)}
                <button class="link" onclick={() => home.open({ course: course.id })}>{course.name}</button>
              {:else}
                {course.name}
              {/if}
              <span class="muted small">{course.code}</span>
            </p>
            <span class="muted small">{dates(course)}</span>
            <OpenButton url={course.url} name={course.name} />
          </div>
        {/snippet}
      </Paged>
    </section>
  {/if}
{/snippet}

<Frame title="Courses">
  {#snippet children({ courses, items, unavailable, organisation, passed_over })}
    {@const open = courses.filter((course) => course.open && course.state !== 'ended')}
    {#if open.length === 0}
      <Empty
        icon={BookOpen}
        title={links ? 'No courses were found' : 'No current courses'}
        text="A course appears here once {links
          ? 'it has something in the calendar'
          : 'your institution opens it to you'}."
      />
    {:else}
      <ul class="cards plain" aria-label="Current">
        {#each open as course (course.id)}
          {@const pending = pendingIn(course, items)}
          {@const overdue = pending.filter((item) => item.period === 'overdue').length}
          {@const next = pending[overdue]?.deadline}
          {@const news = home.news.filter((change) => change.course_id === course.id).length}
          <li>
            <button class="card" onclick={() => home.open({ course: course.id })}>
              <strong>{course.name}</strong>
              <span class="row muted small">
                <CourseDot course={course.id} size={10} />
                <span class="grow clip">{course.code}</span>
                {#if course.state === 'upcoming'}<span class="badge">{dates(course)}</span>{/if}
                {#if overdue}<span class="badge bad">{overdue} overdue</span>{/if}
                {#if news}<span class="badge info">{news} new</span>{/if}
              </span>
              <span class="next small">
                {#if next}
                  <span class="clip">Next: {next.title}</span>
                  <span class="muted">{formatWhen(next.when, home.now)}</span>
                {:else if unavailable.some((gap) => gap.course_id === course.id)}
                  <span class="muted">Some of its deadlines could not be read</span>
                {:else}
                  <span class="muted">Nothing coming up{links ? ' in the calendar' : ''}</span>
                {/if}
              </span>
            </button>
          </li>
        {/each}
      </ul>
      {#if links}<p class="muted small">A course with nothing in the calendar is not listed.</p>{/if}
    {/if}
    {#if organisation}
      <p>
        <button onclick={() => home.open({ course: organisation.id })}>
          <Megaphone size={16} />Announcements from {organisation.name}
        </button>
      </p>
    {/if}
    {@render shut(
      'Upcoming',
      courses.filter((course) => !course.open && course.state === 'upcoming'),
    )}
    {@render shut(
      'Ended',
      courses.filter((course) => course.state === 'ended' || (!course.open && course.state === 'current')),
    )}
    {#if passed_over.length > 0}
      <details class="muted small">
        <summary>
          {count(passed_over.length, 'other enrolment')}, such as a group or a department, not read
        </summary>
        {passed_over.join(', ')}
      </details>
    {/if}
  {/snippet}
</Frame>

<style>
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(260px, 100%), 1fr));
    gap: 12px;
  }
  button.card {
    flex-direction: column;
    align-items: stretch;
    justify-content: flex-start;
    gap: 4px;
    width: 100%;
    height: 100%;
    padding: 14px 16px;
    border-radius: 10px;
    font-weight: normal;
    text-align: left;
  }
  strong {
    margin-bottom: auto;
    font-size: 16px;
    font-weight: 600;
    overflow-wrap: anywhere;
  }
  .next {
    display: flex;
    flex-direction: column;
    min-height: calc(3em + 11px);
    margin-top: 8px;
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }
  section {
    gap: 6px;
    margin-top: 6px;
  }
  .shut {
    gap: 0 8px;
    padding: 5px 6px 5px 16px;
  }
  .name {
    flex: 1 1 200px;
    min-width: 0;
  }
  .name span {
    margin-left: 6px;
    white-space: nowrap;
  }
</style>
