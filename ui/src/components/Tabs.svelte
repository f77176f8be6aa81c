<!-- @component A row of tabs, and the panel of the chosen one. -->
<script lang="ts" generics="Name extends string">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    tabs: readonly Name[];
    chosen: Name;
    /** A number to show beside a tab's name. */
    counts?: Partial<Record<Name, number>>;
    children: Snippet;
  }
  let { label, tabs, chosen = $bindable(), counts, children }: Props = $props();
  const id = $props.id();
  const index = $derived(tabs.indexOf(chosen));

  function move(event: KeyboardEvent) {
    const moves: Record<string, number> = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 };
    const to = moves[event.key];
    if (to === undefined) return;
    event.preventDefault();
    chosen = tabs.at(to % tabs.length) ?? chosen;
    document.getElementById(`${id}-${index}`)?.focus();
  }
</script>

<div role="tablist" aria-label={label}>
  {#each tabs as tab, number (tab)}
    <button
      type="button"
      role="tab"
      id="{id}-{number}"
      aria-selected={tab === chosen}
      aria-controls={id}
      tabindex={tab === chosen ? 0 : -1}
      onclick={() => (chosen = tab)}
      onkeydown={move}
    >
      {tab}
      {#if counts?.[tab]}<span class="badge">{counts[tab]}</span>{/if}
    </button>
  {/each}
</div>
<div role="tabpanel" class="stack" {id} aria-labelledby="{id}-{index}">{@render children()}</div>

<style>
  [role='tablist'] {
    display: flex;
    flex-wrap: wrap;
    border-bottom: 1px solid var(--line);
  }
  [role='tab'] {
    margin-bottom: -1px;
    border: 0;
    border-bottom: 2px solid transparent;
    border-radius: 6px 6px 0 0;
    background: none;
    color: var(--muted);
    outline-offset: -2px;
  }
  [aria-selected='true'] {
    border-color: var(--accent);
    color: var(--text);
  }
  [role='tabpanel'] {
    flex: 1 1 auto;
    min-height: 0;
  }
</style>
