<!-- @component The links of a paste that has several, each with its verdict. -->
<script lang="ts">
  import type { VerifiedPaste } from '../../api/types/link-report';
  import { tester } from './tester.svelte';
  import { VERDICTS } from './verdicts';

  /** How many rows are added at a time. */
  const PAGE = 200;

  let { verified }: { verified: VerifiedPaste } = $props();
  let limit = $state(PAGE);
  /** Past the limit, only the link on show is listed. */
  const listed = $derived(
    [...verified.rows.entries()].filter(([index]) => index < limit || index === verified.chosen),
  );
</script>

<div class="links card stack">
  <h2>Links in the paste</h2>
  <p>{verified.summary}</p>
  <ol class="plain">
    {#each listed as [index, row] (index)}
      {@const { tone, word } = VERDICTS[row.verdict]}
      {@const remarks = [
        tester.find(row.protocol ?? '')?.protocol.title,
        ...row.causes,
        row.verdict === 'expired' && row.in_time_when_sent && 'in time when sent',
      ]}
      <li>
        <button
          class="item"
          aria-current={index === verified.chosen ? 'true' : undefined}
          onclick={() => (tester.chosen = index)}
        >
          <span class="number small">{index + 1}</span>
          <span class="what grow">
            <span class="mono clip">{row.label}</span>
            <span class="small clip">{remarks.filter(Boolean).join(' · ')}</span>
          </span>
          <span class="badge {tone}">{word}</span>
        </button>
      </li>
    {/each}
  </ol>
  {#if listed.length < verified.rows.length}
    <div class="row"><button onclick={() => (limit += PAGE)}>Show more links</button></div>
  {/if}
</div>

<style>
  .links {
    gap: 6px;
  }
  ol {
    max-height: 230px;
    margin-inline: -8px;
    overflow-y: auto;
  }
  button.item {
    outline-offset: -2px;
  }
  .number {
    min-width: 2ch;
    text-align: right;
  }
  .what {
    display: grid;
  }
</style>
