<!-- @component The values of the path's placeholders, and the query. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { tick } from 'svelte';
  import { bench } from './state.svelte';

  let { names }: { names: string[] } = $props();
  const id = $props.id();
  const draft = $derived(bench.draft);
  const about = (name: string) =>
    bench.route?.parameters.find((parameter) => parameter.name === name)?.description;

  async function add() {
    const index = draft.query.push({ name: '', value: '', on: true }) - 1;
    await tick();
    document.getElementById(`${id}-query-${index}`)?.focus();
  }
</script>

<div class="grid">
  {#each names as name, index (name)}
    <label class="mono" for="{id}-{index}">{name}</label>
    <input
      id="{id}-{index}"
      class="mono"
      placeholder={about(name)}
      title={about(name)}
      bind:value={draft.values[name]}
    />
  {/each}
  {#each draft.query as pair, index (pair)}
    {@const label = pair.name || `parameter ${index + 1}`}
    <input type="checkbox" aria-label="Include {label}" bind:checked={pair.on} />
    <input
      id="{id}-query-{index}"
      class="mono"
      aria-label="Name of parameter {index + 1}"
      placeholder="Name"
      bind:value={pair.name}
    />
    <input
      class="mono"
      aria-label="Value of {label}"
      placeholder={about(pair.name) ?? 'Value'}
      title={about(pair.name)}
      bind:value={pair.value}
      oninput={() => (pair.on = true)}
    />
    <button
      type="button"
      class="icon"
      aria-label="Remove {label}"
      onclick={() => draft.query.splice(index, 1)}
    >
      <X size={15} />
    </button>
  {/each}
  <button type="button" class="quiet small add" onclick={add}><Plus size={15} />Add a query parameter</button>
</div>

<style>
  .grid {
    display: grid;
    grid-template-columns: 24px minmax(100px, 1fr) minmax(0, 2.2fr) 32px;
    align-items: center;
    gap: 4px 6px;
    max-height: max(30vh, 150px);
    overflow-y: auto;
  }
  label {
    grid-column: 2;
    padding-left: 11px;
  }
  [type='checkbox'] {
    grid-column: 1;
  }
  .add {
    grid-column: 1 / -1;
    justify-self: start;
    padding-inline: 4px 8px;
    color: var(--accent);
    outline-offset: -2px;
  }
</style>
