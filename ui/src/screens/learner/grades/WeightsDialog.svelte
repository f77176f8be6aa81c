<!-- @component The learner's own weights for a course, as its syllabus gives them. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { CourseStanding, StandingGroup } from '../../../api/types/standing';
  import Dialog from '../../../components/Dialog.svelte';
  import Problem from '../../../components/Problem.svelte';
  import { Task } from '../../../lib/task.svelte';
  import { getHome } from '../home.svelte';
  import { formatPercent, readNumber } from './numbers';

  interface Props {
    saved: CourseStanding;
    onchange: () => void;
    onclose: () => void;
  }
  let { saved, onchange, onclose }: Props = $props();
  const home = getHome();
  const { course, standing } = untrack(() => saved);
  const isOwn = standing.basis === 'own_weights';
  const groups = standing.groups.filter((it) => it.category || it.items[0]?.out_of);
  const isBonus = (group: StandingGroup) => group.items.length > 0 && group.items.every((item) => item.bonus);
  const startWith = (group: StandingGroup) =>
    Number((isOwn ? group.own_weight : group.weight)?.toFixed(2)) || '';
  const typed = $state(Object.fromEntries(groups.map((group) => [group.id, `${startWith(group)}`])));
  const task = new Task();

  const given = $derived(
    groups.flatMap((group) => {
      const weight = readNumber(typed[group.id]);
      return weight === undefined ? [] : [{ group, weight }];
    }),
  );
  const sum = $derived(given.reduce((sum, it) => sum + (isBonus(it.group) ? 0 : it.weight || 0), 0));

  async function save(weights: typeof given) {
    await task.run(async () => {
      const bad = weights.find(({ weight }) => Number.isNaN(weight));
      if (bad) throw new Error(`The weight of “${bad.group.name}” is not a number.`);
      await home.api.setWeights(course.id, Object.fromEntries(weights.map((it) => [it.group.id, it.weight])));
    });
    if (task.error) return;
    onchange();
    onclose();
  }
</script>

<Dialog title="My weights for {course.name}" {onclose} onsubmit={() => save(given)}>
  <p class="muted">
    Give each its percentage of the final grade, as your syllabus does. A blank does not count. Brightspace is
    not told.
  </p>
  {#each groups as group (group.id)}
    <label>
      <span class="grow">{group.name}{isBonus(group) ? ' (bonus)' : ''}</span>
      <input
        inputmode="decimal"
        autocomplete="off"
        bind:value={typed[group.id]}
        oninput={() => (task.error = undefined)}
      /> %
    </label>
  {/each}
  <p class="sum" role="status">
    These add up to <strong>{formatPercent(sum)}</strong>.
    {#if sum < 99.9}
      The other {formatPercent(100 - sum)} counts as work still to come.
    {:else if sum > 100.1}
      They will be scaled down to 100%.
    {/if}
  </p>
  <Problem error={task.error} />
  {#snippet actions()}
    {#if isOwn}<button type="button" onclick={() => save([])}>Remove my weights</button>{/if}
    <button class="primary" aria-disabled={task.busy}>Save</button>
  {/snippet}
</Dialog>

<style>
  label {
    display: flex;
    align-items: center;
    gap: 6px;
    overflow-wrap: anywhere;
  }
  label input {
    width: 72px;
    text-align: right;
  }
  .sum {
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }
</style>
