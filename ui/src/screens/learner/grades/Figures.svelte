<!-- @component Brightspace's own total, which always comes first, and our estimate. -->
<script lang="ts">
  import type { Standing } from '../../../api/types/standing';
  import { formatPercent, formatTotal } from './numbers';

  /** `unread` says that the total could not be read, so that its absence means nothing. */
  let { standing, unread }: { standing: Standing; unread: boolean } = $props();
  const { total, percent, supposed, basis } = $derived(standing);
</script>

{#snippet figure(label: string, value: string | null, none: string, tone?: string)}
  <span class="figure">
    <span class="muted small">{label}</span>
    {#if value}<strong class={tone}>{value}</strong>{:else}<span class="none muted">{none}</span>{/if}
  </span>
{/snippet}

<span class="figures">
  {@render figure('Brightspace’s total', total && formatTotal(total), unread ? 'Unknown' : 'Not released')}
  {@render figure(
    basis === 'own_weights' ? 'Estimate, with your weights' : 'Estimate, on marked work',
    percent === null ? null : formatPercent(percent),
    'None',
  )}
  {#if supposed !== null}
    {@render figure('With your what-if marks', formatPercent(supposed), '', 'toned info')}
  {/if}
</span>

<style>
  .figures {
    display: flex;
    flex-wrap: wrap;
    gap: 6px 28px;
  }
  .figure {
    display: flex;
    flex-direction: column;
    min-width: 0;
  }
  strong,
  .none {
    line-height: 30px;
  }
  strong {
    font-size: 22px;
    overflow-wrap: anywhere;
  }
</style>
