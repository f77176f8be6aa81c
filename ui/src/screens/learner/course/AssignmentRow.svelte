<script lang="ts">
  import type { Assignment } from '../../../api/types/learner';
  import { formatWhen } from '../dates';
  import { getHome } from '../home.svelte';
  import Attachments from '../parts/Attachments.svelte';
  import Rich from '../parts/Rich.svelte';
  import { KINDS, UNKNOWN } from '../words';
  import Entry from './Entry.svelte';

  let { item }: { item: Assignment } = $props();
  const home = getHome();
  const { work } = $derived(item);
  const about = $derived(
    [
      item.due && `Due: ${formatWhen(item.due, home.now)}`,
      item.closes && `Closes: ${formatWhen(item.closes, home.now)}`,
      item.out_of && `Out of ${item.out_of}`,
    ]
      .filter(Boolean)
      .join(' · '),
  );
</script>

<Entry title={item.name} {about} url={item.url}>
  {#snippet aside()}
    <span class={['badge', { good: work.status === 'submitted', warn: work.status === 'open' }]}>
      {work.status === 'unknown' ? UNKNOWN : KINDS.assignment[work.status]}
    </span>
  {/snippet}
  <Rich text={item.instructions} />
  <Attachments files={item.attachments} />
  {#if work.status === 'unknown'}
    <p class="muted small">Brightspace does not say whether you handed this in.</p>
  {/if}
  {#each work.submissions as { submitted, by, comment, files }, index (index)}
    <div class="part stack">
      <h3>
        Handed in{by ? ` by ${by}` : ''}
        <span class="muted">{submitted && formatWhen(submitted, home.now)}</span>
      </h3>
      <Rich text={comment} />
      <Attachments {files} />
    </div>
  {/each}
  {#if work.score !== null || work.feedback || work.feedback_files.length > 0}
    <div class="part good stack">
      <h3>Feedback{work.score === null ? '' : `: ${work.score}${item.out_of ? ` / ${item.out_of}` : ''}`}</h3>
      <Rich text={work.feedback} />
      <Attachments files={work.feedback_files} />
    </div>
  {/if}
</Entry>

<style>
  .part {
    gap: 4px;
    margin-top: 4px;
    padding-left: 12px;
    border-left: 3px solid var(--tone, var(--line));
  }
  h3 span {
    margin-left: 6px;
    font-weight: normal;
  }
</style>
