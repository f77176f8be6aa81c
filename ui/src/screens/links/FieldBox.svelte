<!-- @component One field of a protocol, as its description asks. -->
<script lang="ts">
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import type { Field as Described } from '../../api/types/link-fields';
  import Field from '../../components/Field.svelte';
  import Choice from './Choice.svelte';
  import FetchKeys from './FetchKeys.svelte';
  import type { Sheet } from './sheet.svelte';

  interface Props {
    sheet: Sheet;
    field: Described;
    /** Whether it shares its row with another. */
    half: boolean;
    /** Why it stands in the way, if it does. */
    fault?: { empty: boolean; message: string };
  }
  let { sheet, field, half, fault }: Props = $props();
  let revealed = $state(false);
  const secret = $derived(field.kind === 'secret' || field.kind === 'carried_secret');
  const hint = $derived(fault ? (fault.empty ? `Needed. ${field.help}` : fault.message) : field.help);
  const get = () => sheet.value(field);
  const set = (value: string) => (sheet.values[field.name] = value);
</script>

<div class={['box', { half, secret }, fault && (fault.empty ? 'info' : 'bad')]} data-field={field.name}>
  {#if field.kind === 'choice'}
    <Choice label={field.label} choices={field.choices} {hint} bind:value={get, set} />
  {:else}
    <Field
      label={field.label}
      {hint}
      placeholder={sheet.placeholder(field)}
      secret={secret && !revealed}
      rows={field.kind === 'lines' ? 3 : undefined}
      mono
      bind:value={get, set}
    />
  {/if}
  {#if secret && get()}
    <button
      class="icon"
      aria-label="Show {field.label}"
      aria-pressed={revealed}
      onclick={() => (revealed = !revealed)}
    >
      {#if revealed}<EyeOff size={16} />{:else}<Eye size={16} />{/if}
    </button>
  {/if}
  {#if field.name === 'jwks' && /^\s*http/.test(get())}<FetchKeys addresses={get()} onfetched={set} />{/if}
</div>

<style>
  .box {
    position: relative;
    grid-column: 1 / -1;
  }
  /* Side by side, two boxes stay level however their labels wrap. */
  @media (min-width: 1000px) {
    .half,
    .half > :global(div) {
      display: grid;
      grid-area: span 3 / auto;
      grid-template: subgrid / minmax(0, 1fr);
      row-gap: 3px;
    }
    .half :global(label) {
      align-self: end;
    }
  }
  .info,
  .bad {
    --edge: var(--tone);
  }
  :is(.info, .bad) :global(p) {
    color: var(--tone);
  }
  .box.secret :global(input.mono) {
    padding-right: 34px;
  }
  button {
    position: absolute;
    top: 26px;
    right: 2px;
    width: 28px;
    min-height: 28px;
  }
</style>
