<!-- @component The steps of a sign-in, or the tries of one call, oldest first. -->
<script lang="ts">
  import type { Summary } from '../../api/types/history';
  import { app } from '../../lib/app.svelte';
  import EntryLine from './EntryLine.svelte';

  let { timeline, current }: { timeline: Summary[]; current: number } = $props();
  const title = $derived(timeline[0]?.sign_in ? 'This sign-in, step by step' : 'This call, try by try');
</script>

<section aria-label="Timeline">
  <h3>{title}</h3>
  <ol class="plain">
    {#each timeline as entry (entry.id)}
      <li class={{ bad: entry.failed }}>
        <button class="item" aria-current={entry.id === current} onclick={() => (app.inspected = entry.id)}>
          <EntryLine {entry} />
        </button>
      </li>
    {/each}
  </ol>
</section>

<style>
  ol {
    margin-top: 6px;
  }
  li {
    position: relative;
    margin-left: 4px;
    padding-left: 10px;
    border-left: 2px solid var(--line);
  }
  li::before {
    content: '';
    position: absolute;
    top: 9px;
    left: -6px;
    width: 10px;
    height: 10px;
    border-radius: 50%;
    background: var(--tone, var(--accent));
  }
  .item {
    padding-block: 3px;
  }
</style>
