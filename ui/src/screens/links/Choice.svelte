<!-- @component A labelled list to choose from. -->
<script lang="ts">
  interface Props {
    label: string;
    /** Each value with its label. */
    choices: [string, string][];
    value: string;
    hint?: string;
  }
  let { label, choices, value = $bindable(), hint }: Props = $props();
  const id = $props.id();
</script>

<div class="choice stack">
  <label for={id}>{label}</label>
  <select {id} aria-describedby={hint ? `${id}-hint` : undefined} bind:value>
    {#each choices as [choice, name] (choice)}<option value={choice}>{name}</option>{/each}
  </select>
  {#if hint}<p id="{id}-hint" class="muted small">{hint}</p>{/if}
</div>

<style>
  .choice {
    --gap: 3px;
  }
  label {
    font-weight: 600;
  }
  select {
    width: 100%;
    text-overflow: ellipsis;
  }
</style>
