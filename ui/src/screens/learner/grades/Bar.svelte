<!-- @component The final grade in three parts: earned, still to play for, and lost. -->
<script lang="ts">
  import type { Split } from '../../../api/types/standing';
  import { formatPercent } from './numbers';

  const PARTS = [
    ['earned', 'earned'],
    ['open', 'still to play for'],
    ['lost', 'lost'],
  ] as const;

  let { split, target, compact = false }: { split: Split; target?: number; compact?: boolean } = $props();
  // A bonus can take the parts past 100.
  const whole = $derived(split.earned + split.open + split.lost);
</script>

<span class={['chart', { compact }]}>
  <span class="bar" aria-hidden="true">
    {#each PARTS as [part] (part)}
      {#if split[part] > 0}<span class={part} style:flex-grow={split[part]}></span>{/if}
    {/each}
    {#if target !== undefined}<span class="target" style:left="{(100 * target) / whole}%"></span>{/if}
  </span>
  <span class="legend small">
    {#each PARTS as [part, words] (part)}
      <span><span class="key {part}"></span><strong>{formatPercent(split[part])}</strong> {words}</span>
    {/each}
  </span>
</span>

<style>
  .chart {
    display: flex;
    flex-direction: column;
    gap: 8px;
  }
  .bar {
    position: relative;
    display: flex;
    gap: 2px;
    height: 20px;
  }
  .compact .bar {
    height: 10px;
  }
  .earned,
  .open,
  .lost {
    min-width: 3px;
    border-radius: 3px;
  }
  .earned {
    background: var(--accent);
  }
  .open {
    border: 1px solid var(--edge);
    background: var(--accent-soft);
  }
  /* Hatched, so that colour is not all that tells it apart. */
  .lost {
    border: 1px solid var(--edge);
    background: repeating-linear-gradient(135deg, var(--edge) 0 1.5px, transparent 1.5px 4px);
  }
  .target {
    position: absolute;
    inset-block: -5px;
    width: 4px;
    margin-left: -2px;
    border-inline: 1px solid var(--surface);
    background: var(--text);
  }
  .legend {
    display: flex;
    flex-wrap: wrap;
    gap: 0 16px;
    color: var(--muted);
  }
  strong {
    color: var(--text);
  }
  .key {
    display: inline-block;
    width: 10px;
    height: 10px;
    margin-right: 5px;
  }
</style>
