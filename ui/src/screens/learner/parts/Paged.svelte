<!-- @component A list that shows its first items, and more on request. -->
<script lang="ts" generics="Item">
  import { tick, type Snippet } from 'svelte';

  interface Props {
    items: Item[];
    key: (item: Item) => string;
    size?: number;
    /** The key of an item to scroll to and focus. */
    wanted?: string;
    /** Rows of one card, or bare. */
    look?: 'rows' | 'bare';
    row: Snippet<[Item]>;
  }
  let { items, key, size = 50, wanted, look = 'rows', row }: Props = $props();
  let list = $state<HTMLElement>();
  let added = $state(0);
  const target = $derived(wanted === undefined ? -1 : items.findIndex((item) => key(item) === wanted));
  const shown = $derived(items.slice(0, Math.max(size, target + 1) + added));
  const more = $derived(Math.min(Math.max(size, 50), items.length - shown.length));

  async function showMore() {
    const next = shown.length;
    added += more;
    await tick();
    list?.querySelectorAll<HTMLElement>(':scope > li')[next]?.focus({ preventScroll: true });
  }

  function reveal(item: HTMLElement) {
    item.focus({ preventScroll: true });
    item.scrollIntoView({ block: 'center' });
  }
</script>

<ul class={['plain', look, { card: look === 'rows' }]} bind:this={list}>
  {#each shown as item (key(item))}
    {@const isWanted = key(item) === wanted}
    <li tabindex="-1" class={{ wanted: isWanted }} {@attach isWanted && reveal}>{@render row(item)}</li>
  {/each}
  {#if more > 0}
    <li class="more"><button class="item" onclick={showMore}>Show {more} more</button></li>
  {/if}
</ul>

<style>
  .rows {
    padding: 0;
  }
  .rows > li + li {
    border-top: 1px solid var(--line);
  }
  .wanted {
    border-radius: 9px;
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
  .more button {
    justify-content: center;
    color: var(--accent);
    font-weight: 600;
  }
</style>
