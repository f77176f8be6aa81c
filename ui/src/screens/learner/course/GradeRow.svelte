<script lang="ts">
  import type { Grade } from '../../../api/types/learner';
  import { formatDay } from '../dates';
  import { getHome } from '../home.svelte';
  import Rich from '../parts/Rich.svelte';
  import Entry from './Entry.svelte';

  const KINDS = { item: '', category: 'Category total', final: 'Grade for the course' };

  let { grade }: { grade: Grade } = $props();
  const home = getHome();
  const about = $derived(
    [KINDS[grade.kind], grade.graded && formatDay(grade.graded, home.now)].filter(Boolean).join(' · '),
  );
  const points = $derived(
    grade.points === null
      ? undefined
      : [grade.points, grade.out_of].flatMap((it) => it?.toLocaleString() ?? []).join(' / '),
  );
  const shown = $derived(grade.displayed ?? points ?? 'Not graded');
</script>

<Entry title={grade.name} {about} url={grade.url}>
  {#snippet aside()}
    <p class={['score', { final: grade.kind === 'final' }]}>
      <strong>{shown}</strong>
      {#if points && points !== shown}<span class="muted small">{points}</span>{/if}
    </p>
  {/snippet}
  {#if grade.feedback}<div class="feedback"><Rich text={grade.feedback} /></div>{/if}
</Entry>

<style>
  .score {
    display: flex;
    flex-direction: column;
    max-width: 100%;
    text-align: right;
  }
  strong {
    font-size: 15px;
    font-weight: 600;
  }
  .final strong {
    color: var(--accent);
    font-size: 22px;
    line-height: 1.2;
  }
  .feedback {
    padding-left: 12px;
    border-left: 3px solid var(--line);
  }
</style>
