<script lang="ts">
  import { untrack } from 'svelte';
  import VirtualList from '../../components/VirtualList.svelte';
  import { app } from '../../lib/app.svelte';
  import { count } from '../../lib/format';
  import EntryLine from './EntryLine.svelte';
  import { history, KINDS } from './history.svelte';

  /** More calls under way than this are only counted, so that they leave room for the history. */
  const MOST_UNDER_WAY = 3;

  let list = $state<VirtualList>();
  const cursor = $derived(history.shown.findIndex((entry) => entry.id === app.inspected));
  const select = (index: number) => (app.inspected = history.shown[index]?.id);

  // A newly chosen entry is brought into view, but entries that arrive later do not scroll the list.
  const chosen = $derived(history.shown[cursor]?.id);
  $effect(() => {
    if (chosen === undefined) return;
    const frame = requestAnimationFrame(() => list?.reveal(untrack(() => cursor)));
    return () => cancelAnimationFrame(frame);
  });
</script>

<section class="card stack" aria-label="History">
  <div class="row">
    <input
      type="search"
      class="grow"
      aria-label="Filter the history"
      placeholder="Filter"
      bind:value={history.query}
    />
    <select aria-label="Show" bind:value={history.kind}>
      {#each Object.keys(KINDS) as kind (kind)}<option>{kind}</option>{/each}
    </select>
  </div>
  {#if history.underWay.length > 0}
    <ul class="plain" aria-label="Under way">
      {#each history.underWay.slice(0, MOST_UNDER_WAY) as entry, index (index)}
        <li class="entry"><EntryLine {entry} underWay /></li>
      {/each}
    </ul>
  {/if}
  {#if history.shown.length > 0}
    <VirtualList
      role="listbox"
      label="Entries, newest first"
      count={history.shown.length}
      rowHeight={48}
      bind:this={list}
      bind:cursor={() => cursor, select}
    >
      {#snippet row(index, id)}
        {@const entry = history.shown[index]}
        <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus (the list takes the keys) -->
        <div
          {id}
          class="entry"
          role="option"
          aria-selected={index === cursor}
          aria-posinset={index + 1}
          aria-setsize={history.shown.length}
          onclick={() => select(index)}
        >
          {#if entry}<EntryLine {entry} />{/if}
        </div>
      {/snippet}
    </VirtualList>
  {:else}
    <p class="muted grow none" role="status">
      {history.underWay.length > 0 ? '' : 'Nothing matches the filter.'}
    </p>
  {/if}
  <p class="muted small total">
    {count(history.shown.length, 'entry', 'entries')}
    {#if history.underWay.length > 0}· {history.underWay.length} under way{/if}
  </p>
</section>

<style>
  section {
    gap: 0;
    padding: 0;
    overflow: hidden;
  }
  .row {
    flex-wrap: nowrap;
    padding: 8px;
  }
  select {
    width: 125px;
    text-overflow: ellipsis;
  }
  .entry {
    display: flex;
    height: var(--row-height);
    padding: 0 12px;
    border-top: 1px solid var(--line);
    cursor: default;
    contain: inline-size;
  }
  ul {
    --row-height: 48px;
  }
  [role='option']:hover {
    background: var(--hover);
  }
  .entry[aria-selected='true'] {
    background: var(--accent-soft);
    box-shadow: inset 3px 0 var(--accent);
  }
  .none,
  .total {
    padding: 4px 12px;
  }
  .total {
    border-top: 1px solid var(--line);
  }
</style>
