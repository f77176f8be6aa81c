<!-- @component A protocol's form, with its seldom needed fields folded away. -->
<script lang="ts">
  import type { Field as Described } from '../../api/types/link-fields';
  import Field from '../../components/Field.svelte';
  import FieldBox from './FieldBox.svelte';
  import type { Sheet } from './sheet.svelte';
  import { tester } from './tester.svelte';

  interface Props {
    sheet: Sheet;
    faults: { field: string; empty: boolean; message: string }[];
  }
  let { sheet, faults }: Props = $props();
  const fields = $derived(sheet.fields(tester.mode));
  const groups = $derived([...new Set(fields.flatMap((field) => field.group ?? []))]);
  const inGroup = (group: string | null) => fields.filter((field) => field.group === group);
  const isPaired = (field: Described) => !!field.named_by || fields.some((it) => it.named_by === field.name);
  const faultOf = (field: Described) => faults.find((fault) => fault.field === field.name);

  /** A group opens when one of its fields stands in the way, and is then left alone. */
  const openFor = (group: string) => (details: HTMLDetailsElement) => {
    if (inGroup(group).some(faultOf)) details.open = true;
  };
</script>

{#snippet grid(group: string | null)}
  <div class="grid">
    {#each inGroup(group) as field (`${sheet.protocol.id} ${field.name}`)}
      <FieldBox {sheet} {field} half={isPaired(field)} fault={faultOf(field)} />
    {/each}
  </div>
{/snippet}

{#if sheet.settings}<p class="muted small">
    Using the saved settings “{sheet.settings.name}”.
    <button class="link" onclick={() => (sheet.settings = undefined)}>Stop using them</button>
  </p>{/if}
{@render grid(null)}
{#if tester.mode === 'Build'}
  {#each sheet.extras as extra, index (index)}
    <Field label="Parameter {extra[0]}" mono bind:value={extra[1]} />
  {/each}
{/if}
{#each groups as group (group)}
  {@const filled = inGroup(group).filter((field) => sheet.values[field.name]).length}
  <details {@attach openFor(group)}>
    <summary>
      {group}
      {#if filled}<span class="badge info">{filled} set</span>{/if}
    </summary>
    {@render grid(group)}
  </details>
{/each}

<style>
  .grid {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 10px;
  }
  details {
    padding-top: 10px;
    border-top: 1px solid var(--line);
  }
  details .grid {
    margin-top: 8px;
  }
</style>
