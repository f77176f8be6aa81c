<!-- @component A link taken apart, with what its signature has to do with each parameter. -->
<script lang="ts">
  import type { LinkParameter } from '../../api/types/links';
  import Spelled from './Spelled.svelte';

  const ROLES = {
    signed: ['info', 'Signed'],
    unsigned: ['warn', 'Not signed'],
    signature: ['signature', 'Signature'],
  };

  let { title = 'Parameters', parameters }: { title?: string; parameters: LinkParameter[] } = $props();
</script>

{#if parameters.length > 0}
  <div class="parameters card stack">
    <h2>{title}</h2>
    <ul class="plain">
      {#each parameters as { name, value, role, meaning }, index (index)}
        {@const [tone, word] = ROLES[role]}
        <li>
          <span class="name"><Spelled text={name} /></span>
          <div class="value">
            {#if value}<Spelled text={value} />{:else}<i class="muted">empty</i>{/if}
            {#if meaning}<p class="muted small">{meaning}</p>{/if}
          </div>
          <span class="badge {tone}">{word}</span>
        </li>
      {/each}
    </ul>
  </div>
{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: fit-content(40%) minmax(0, 1fr) auto;
    column-gap: 14px;
    margin-block: -4px -6px;
  }
  li {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;
    align-items: baseline;
    padding-block: 6px;
    border-top: 1px solid var(--line);
  }
  .name {
    font-weight: 600;
  }
  .badge {
    justify-self: end;
  }
  .signature {
    --tone: var(--violet);
  }
  @media (max-width: 1060px) {
    .name {
      grid-column: 1 / 3;
    }
    .value {
      grid-area: 2 / 1 / 3 / -1;
    }
  }
</style>
