<!-- @component A labelled text box. With `rows` it takes several lines. -->
<script lang="ts">
  interface Props {
    label: string;
    value: string;
    hint?: string;
    placeholder?: string;
    secret?: boolean;
    mono?: boolean;
    rows?: number;
  }
  let { label, value = $bindable(), hint, placeholder, secret, mono, rows }: Props = $props();
  const id = $props.id();
  const shared = $derived({
    id,
    placeholder,
    class: { mono },
    spellcheck: false,
    autocomplete: 'off' as const,
    'aria-describedby': hint ? `${id}-hint` : undefined,
  });
</script>

<div class="stack">
  <label for={id}>{label}</label>
  {#if rows}
    <textarea {...shared} {rows} bind:value></textarea>
  {:else}
    <input {...shared} type={secret ? 'password' : 'text'} bind:value />
  {/if}
  {#if hint}<p id="{id}-hint" class="muted small">{hint}</p>{/if}
</div>

<style>
  .stack {
    gap: 3px;
  }
  label {
    font-weight: 600;
  }
</style>
