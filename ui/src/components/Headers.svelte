<script lang="ts">
  let { headers }: { headers: [string, string][] } = $props();
</script>

<dl class="mono">
  {#each headers as [name, value], index (index)}
    <dt class="muted">{name}</dt>
    <dd>{value}</dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: fit-content(45%) 1fr;
    gap: 3px 16px;
  }
</style>
