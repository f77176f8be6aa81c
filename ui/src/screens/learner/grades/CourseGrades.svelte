<!-- @component One course's standing, with a target and what-if marks. Neither is kept. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { CourseStanding } from '../../../api/types/standing';
  import Notice from '../../../components/Notice.svelte';
  import Problem from '../../../components/Problem.svelte';
  import { Task } from '../../../lib/task.svelte';
  import { getHome } from '../home.svelte';
  import Gaps from '../parts/Gaps.svelte';
  import Bar from './Bar.svelte';
  import Figures from './Figures.svelte';
  import Marks from './Marks.svelte';
  import { formatPercent, readNumber } from './numbers';
  import WeightsDialog from './WeightsDialog.svelte';

  /** `saved` is the standing with nothing typed. `onchange` is told when the weights change. */
  let { saved, onchange }: { saved: CourseStanding; onchange: () => void } = $props();
  const home = getHome();
  const id = $props.id();
  const working = new Task();
  let typed = $state<Record<string, string>>({});
  let typedTarget = $state('');
  let weighing = $state(false);
  let worked = $state.raw<{ result: CourseStanding; target?: number }>();
  const { course, standing, unavailable } = $derived(worked?.result ?? saved);
  const target = $derived(readNumber(typedTarget));
  const isBadTarget = $derived(target !== undefined && !(target <= 100));

  $effect(() => {
    const items = saved.standing.groups.flatMap((group) => group.items);
    const marks = items.map((item) => [item.id, readNumber(typed[item.id], item.out_of ?? 0)] as const);
    const supposed = Object.fromEntries(marks.filter(([, mark]) => Number.isFinite(mark)));
    const aim = isBadTarget ? undefined : target;
    void untrack(async () => {
      const result = await working.run(() => home.api.standing(saved.course.id, supposed, aim));
      if (result) worked = { result, target: aim };
    });
  });

  const answer = $derived.by(() => {
    if (isBadTarget) return 'Give a percentage from 0 to 100.';
    if (standing.target_note) return standing.target_note;
    if (standing.needed === null) return 'Type a target to see what it takes.';
    // Rounded up, so that scoring just this is enough.
    return `You need ${formatPercent(Math.ceil(standing.needed * 10) / 10)} on all the remaining work.`;
  });
  const weigh = $derived(standing.basis === 'own_weights' ? 'Change my weights' : 'Enter my own weights');
</script>

<Gaps gaps={unavailable} />
<section class="card stack" aria-label="Standing">
  <div role="status">
    <Figures {standing} unread={unavailable.some((gap) => gap.source === 'final_grade')} />
  </div>
  {#if standing.split}
    <Bar split={standing.split} target={worked?.target} />
    <div class="row aim">
      <label for={id}>Target for the final grade</label>
      <span class="percent">
        <input
          {id}
          inputmode="decimal"
          autocomplete="off"
          aria-invalid={isBadTarget}
          aria-describedby="{id}-answer"
          bind:value={typedTarget}
        /> %
      </span>
      <p
        id="{id}-answer"
        role="status"
        class={{ toned: isBadTarget || target === undefined, bad: isBadTarget }}
      >
        {answer}
      </p>
    </div>
  {/if}
</section>
<Problem error={working.error} />
{#if standing.notes.length > 0}
  <Notice tone={standing.doubtful ? 'warn' : 'info'}>
    {standing.notes.join(' ')}
    {#if standing.basis === 'unknown' && standing.groups.length > 0}
      For an estimate, enter the weights from your syllabus.
    {/if}
  </Notice>
{/if}

<div class="row">
  <h2 class="grow">Work</h2>
  {#if Object.values(typed).some(Boolean)}<button onclick={() => (typed = {})}>
      Clear what-if marks
    </button>{/if}
  {#if standing.groups.length > 0}
    <button class={{ primary: standing.basis === 'unknown' }} onclick={() => (weighing = true)}>
      {weigh}
    </button>
  {/if}
  <button onclick={() => home.open({ course: course.id, tab: 'Grades' })}>Read the feedback</button>
</div>
{#if standing.groups.length > 0}
  <Marks groups={standing.groups} known={standing.basis !== 'unknown'} bind:typed />
  <p class="muted small">
    These figures cover the work that is listed so far. A mark that is not shown may be still to come, or
    given and not yet released. What you type here stays on this page.
  </p>
{:else}
  <p class="card muted">No mark has been released, and no other work is listed.</p>
{/if}

{#if weighing}
  <WeightsDialog {saved} {onchange} onclose={() => (weighing = false)} />
{/if}

<style>
  section {
    gap: 14px;
  }
  /* The figures stay in sight while a what-if mark is typed further down. */
  @media (min-height: 700px) and (min-width: 900px) {
    section {
      position: sticky;
      top: 0;
      z-index: 1;
    }
    section ~ :global(* :is(input, button)) {
      scroll-margin-top: 220px;
    }
  }
  .aim {
    gap: 4px 12px;
    padding-top: 12px;
    border-top: 1px solid var(--line);
  }
  label {
    font-weight: 600;
  }
  .percent input {
    width: 68px;
    text-align: right;
  }
  h2.grow {
    flex-basis: 60px;
  }
</style>
