<!-- @component Each thing that a server would check, and how it came out. -->
<script lang="ts">
  import type { LinkCheck } from '../../api/types/links';
  import { shorten } from './text';

  const OUTCOMES = {
    pass: ['good', 'Pass'],
    fail: ['bad', 'Fail'],
    warn: ['warn', 'Note'],
    unknown: ['', 'Unknown'],
  };

  let { checks }: { checks: LinkCheck[] } = $props();
</script>

<ul class="checks plain">
  {#each checks as { name, outcome, detail }, index (index)}
    {@const [tone, word] = OUTCOMES[outcome]}
    <li>
      <span class="badge {tone}">{word}</span>
      <p><strong>{shorten(name)}.</strong> {shorten(detail)}</p>
    </li>
  {/each}
</ul>

<style>
  ul {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 8px 10px;
  }
  li {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;
    align-items: baseline;
  }
  .badge {
    justify-content: center;
  }
  strong {
    font-weight: 600;
  }
</style>
