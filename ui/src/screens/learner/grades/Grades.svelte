<!-- @component Where the learner stands in each course, or in the one that they have opened. -->
<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import Award from '@lucide/svelte/icons/award';
  import { tick, untrack } from 'svelte';
  import type { CourseStanding } from '../../../api/types/standing';
  import Empty from '../../../components/Empty.svelte';
  import Problem from '../../../components/Problem.svelte';
  import Spinner from '../../../components/Spinner.svelte';
  import { Task } from '../../../lib/task.svelte';
  import { getHome } from '../home.svelte';
  import CourseDot from '../parts/CourseDot.svelte';
  import Frame from '../parts/Frame.svelte';
  import Gaps from '../parts/Gaps.svelte';
  import { Stored } from '../stored.svelte';
  import Bar from './Bar.svelte';
  import CourseGrades from './CourseGrades.svelte';
  import Figures from './Figures.svelte';

  const home = getHome();
  const stored = new Stored(home.api.standings);
  const fetching = new Task();
  let openId = $state<string>();
  const opened = $derived(stored.value?.find(({ course }) => course.id === openId));
  const isBare = ({ standing, unavailable }: CourseStanding) =>
    standing.groups.length === 0 && !standing.total && unavailable.length === 0 && !standing.doubtful;
  const bare = $derived(stored.value?.filter(isBare) ?? []);
  const shown = $derived(stored.value?.filter((listed) => !isBare(listed)) ?? []);
  const isWaiting = $derived(
    (fetching.busy || home.refreshing.busy) && stored.value?.some((listed) => listed.rules_pending),
  );

  /** Its nickname, if it has one. */
  const nameOf = ({ id, name }: CourseStanding['course']) => home.course(id)?.name ?? name;
  const fetchRules = (all: boolean) => fetching.run(() => home.api.refreshRules(all).then(stored.read));

  // Old rules are fetched when the page opens, and all after a full refresh. An idle one fetches none.
  let wasRefreshing = false;
  $effect(() => {
    const { busy } = home.refreshing;
    untrack(() => busy || home.refreshing.error || fetchRules(wasRefreshing));
    wasRefreshing = busy;
  });

  async function open(id?: string) {
    openId = id;
    await tick();
    document.querySelector('main')?.scrollTo(0, 0);
    document.querySelector<HTMLElement>('main h1')?.focus();
  }
</script>

<Frame title={opened ? nameOf(opened.course) : 'Grades'} subtitle={opened && 'Where you stand'}>
  {#snippet extra()}
    {#if opened}<button onclick={() => open()}><ArrowLeft size={16} />All grades</button>{/if}
  {/snippet}

  <Problem error={stored.task.error} retry={stored.read} />
  <Problem error={fetching.error} retry={() => fetchRules(true)} />
  {#if opened}
    {#key openId}<CourseGrades saved={opened} onchange={stored.read} />{/key}
  {:else if isWaiting}
    <Spinner label="Reading how each course is graded…" />
  {:else if stored.value}
    <Gaps gaps={stored.value.flatMap((listed) => listed.unavailable)} />
    {#if shown.length === 0}
      <Empty
        icon={Award}
        title="No grades yet"
        text="A course appears here once its gradebook has work in it."
      />
    {:else}
      <ul class="cards plain">
        {#each shown as { course, standing, unavailable } (course.id)}
          <li>
            <button class="card" onclick={() => open(course.id)}>
              <strong class="name"><CourseDot course={course.id} size={10} />{nameOf(course)}</strong>
              <Figures {standing} unread={unavailable.some((gap) => gap.source === 'final_grade')} />
              {#if standing.split?.open}<Bar split={standing.split} compact />{/if}
              {#if standing.notes[0]}
                <span class={['small toned', { warn: standing.doubtful }]}>{standing.notes.join(' ')}</span>
              {/if}
            </button>
          </li>
        {/each}
      </ul>
      {#if bare.length > 0}
        <p class="muted small">
          Nothing in the gradebook yet: {bare.map(({ course }) => nameOf(course)).join(' · ')}
        </p>
      {/if}
    {/if}
  {/if}
</Frame>

<style>
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(380px, 100%), 1fr));
    gap: 12px;
  }
  button.card {
    flex-direction: column;
    align-items: stretch;
    justify-content: flex-start;
    gap: 10px;
    width: 100%;
    height: 100%;
    padding: 14px 16px;
    border-radius: 10px;
    text-align: left;
  }
  .name {
    display: flex;
    align-items: center;
    gap: 8px;
    font-size: 16px;
    overflow-wrap: anywhere;
  }
</style>
