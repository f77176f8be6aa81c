<!-- @component Names the sources that could not be read, so that their silence is not taken for "nothing". -->
<script lang="ts">
  import CircleHelp from '@lucide/svelte/icons/circle-help';
  import type { Unavailable } from '../../../api/types/learner';
  import { getHome } from '../home.svelte';
  import { SOURCES } from '../words';
  import Aside from './Aside.svelte';
  import OpenButton from './OpenButton.svelte';

  const NAMED = 2;

  let { gaps }: { gaps: Unavailable[] } = $props();
  const home = getHome();
  const nameOf = (gap: Unavailable) => `${SOURCES[gap.source]} in ${home.course(gap.course_id)?.name}`;
  const names = $derived([...new Set(gaps.map(nameOf))]);
  /** Sources of one course that failed for one reason share a line. */
  const lines = $derived(
    gaps.flatMap((gap) => {
      const alike = gaps.filter((other) => other.course_id === gap.course_id && other.reason === gap.reason);
      return alike[0] === gap
        ? [{ ...gap, parts: alike.map(({ source }) => SOURCES[source]).join(', ') }]
        : [];
    }),
  );
  const listed = $derived(
    names.length > NAMED
      ? `${names.slice(0, NAMED).join(', ')} and ${names.length - NAMED} more`
      : names.join(' or '),
  );
</script>

{#if gaps.length > 0}
  <Aside
    icon={CircleHelp}
    line="Could not read {listed}."
    more="Why?"
    warn={gaps.some((gap) => !gap.lasting)}
  >
    {#each lines as gap (gap)}
      {@const course = home.course(gap.course_id)}
      <li>
        <p class="grow"><strong>{course?.name}, {gap.parts}:</strong> {gap.reason}</p>
        {#if course}<OpenButton url={course.url} name={course.name} />{/if}
      </li>
    {/each}
    <li class="muted">What these hold is unknown, so look for it in Brightspace.</li>
  </Aside>
{/if}
