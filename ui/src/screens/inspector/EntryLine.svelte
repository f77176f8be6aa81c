<!-- @component One entry of the history in two lines. -->
<script lang="ts">
  import type { Summary } from '../../api/types/history';
  import Method from '../../components/Method.svelte';
  import Status from '../../components/Status.svelte';
  import { app } from '../../lib/app.svelte';
  import { formatDuration } from '../../lib/format';
  import { formatTime, REASONS } from './words';

  let { entry, underWay = false }: { entry: Summary; underWay?: boolean } = $props();
  const facts = $derived([
    formatTime(entry.started),
    entry.duration !== null && formatDuration(entry.duration),
    entry.step ? `Step ${entry.step}` : REASONS[entry.reason],
    !app.profile?.host.includes(`//${entry.host}/`) && entry.host,
  ]);
</script>

<span class="line grow">
  <span class="first">
    {#if entry.method}<Method method={entry.method} />{/if}
    <span class={['clip', { mono: entry.method }]} title={entry.label}>
      <bdi dir="ltr">{entry.label}</bdi>
    </span>
  </span>
  {#if underWay}
    <span class="badge info">Under way</span>
  {:else if entry.method && !(entry.failed && entry.status && entry.status < 400)}
    <Status status={entry.status} />
  {:else}
    <span class={['badge', { bad: entry.failed }]}>{entry.failed ? 'Failed' : 'Sign-in'}</span>
  {/if}
  <span class="clip muted facts">{facts.filter(Boolean).join(' · ')}</span>
</span>

<style>
  .line {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-content: center;
    align-items: center;
    gap: 0 8px;
    font-size: 13px;
  }
  .first {
    display: flex;
    align-items: baseline;
  }
  /* Paths start alike, so it is the start that is cut off. */
  .mono {
    direction: rtl;
  }
  .facts {
    grid-column: 1 / -1;
    font-size: 12.5px;
  }
</style>
