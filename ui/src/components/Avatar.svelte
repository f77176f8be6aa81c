<!-- @component A person's initials, or a blank figure for nobody. -->
<script lang="ts">
  import User from '@lucide/svelte/icons/user';

  let { name }: { name?: string } = $props();
  const initials = $derived(name?.split(/\s+/, 2).map(([first]) => first));
</script>

<span class={{ known: name }} aria-hidden="true">
  {#if initials}{initials.join('').toUpperCase()}{:else}<User size={16} />{/if}
</span>

<style>
  span {
    display: grid;
    flex: none;
    place-items: center;
    width: 32px;
    height: 32px;
    border-radius: 50%;
    background: var(--hover);
    color: var(--muted);
    font-size: 12.5px;
    font-weight: 600;
  }
  .known {
    background: var(--accent);
    color: var(--on-accent);
  }
</style>
