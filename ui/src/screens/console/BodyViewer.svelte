<!-- @component The last reply's body. Only the rows in view ever reach the page, so its size does not matter. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import { tick } from 'svelte';
  import { bodyRows, findInBody, foldAll, toggleLine } from '../../api/console';
  import type { Found, Row } from '../../api/types/console';
  import VirtualList from '../../components/VirtualList.svelte';
  import { Task } from '../../lib/task.svelte';
  import { highlight } from './highlight';
  import { bench } from './state.svelte';

  /** Rows fetched beyond each end of the view, so that scrolling shows no gap. */
  const SPARE = 60;
  const TYPING_PAUSE = 150;

  let { isJson }: { isJson: boolean } = $props();
  let list: VirtualList;
  let cursor = $state(0);
  let loaded = $state.raw({ from: 0, rows: [] as Row[] });
  let inView = { from: 0, count: 0 };
  let query = $state('');
  let found = $state.raw<Found | null>();
  let typing: number | undefined;
  const [loading, finding] = [new Task(), new Task()];
  const rowAt = (index: number) => loaded.rows[index - loaded.from];

  async function load() {
    const from = Math.max(inView.from - SPARE, 0);
    const rows = await loading.run(() => bodyRows(from, inView.count + 2 * SPARE));
    if (rows) loaded = { from, rows };
  }

  async function refold(rows: Promise<number>) {
    bench.rows = await rows;
    cursor = Math.min(cursor, bench.rows - 1);
    await load();
  }

  async function find(index: number) {
    clearTimeout(typing);
    const result = await finding.run(() => findInBody(query, index));
    if (!result) return;
    [found, bench.rows] = result;
    await tick();
    if (found) list.reveal((cursor = found.row), 3);
    await load();
  }

  function typed() {
    clearTimeout(typing);
    found = undefined;
    typing = setTimeout(() => find(0), TYPING_PAUSE);
  }
  $effect(() => () => (clearTimeout(typing), finding.cancel()));

  const step = (by: number) => find(found ? found.index + by : 0);

  function press(event: KeyboardEvent) {
    const row = rowAt(cursor);
    const keys = ['Enter', ' ', row?.folded ? 'ArrowRight' : 'ArrowLeft'];
    if (!row || row.folded === null || !keys.includes(event.key)) return;
    event.preventDefault();
    void refold(toggleLine(row.line));
  }

  function click(event: MouseEvent, index: number) {
    cursor = index;
    const row = rowAt(index);
    if (row && (event.target as Element).matches('.fold')) void refold(toggleLine(row.line));
  }
</script>

<div class="row tools small">
  <input
    type="search"
    aria-label="Find in the response"
    placeholder="Find"
    bind:value={query}
    oninput={typed}
    onkeydown={(event) =>
      event.key === 'Enter' && !(event.ctrlKey || event.metaKey) && step(event.shiftKey ? -1 : 1)}
  />
  {#if query}
    <button class="icon" aria-label="Previous match" onclick={() => step(-1)}><ChevronUp size={16} /></button>
    <button class="icon" aria-label="Next match" onclick={() => step(1)}><ChevronDown size={16} /></button>
  {/if}
  <span class="muted tally" role="status">
    {#if query && found}{(found.index + 1).toLocaleString()} of {found.total.toLocaleString()}{/if}
    {#if query && found === null}No match{/if}
  </span>
  {#if isJson}
    <button class="quiet" onclick={() => refold(foldAll(true))}>Fold all</button>
    <button class="quiet" onclick={() => refold(foldAll(false))}>Unfold all</button>
  {/if}
</div>

<VirtualList
  role="tree"
  label="Body of the response"
  count={bench.rows}
  rowHeight={20}
  bind:this={list}
  bind:cursor
  onrange={(from, count) => ((inView = { from, count }), queueMicrotask(load))}
  onkeydown={press}
>
  {#snippet row(index, id)}
    {@const row = rowAt(index)}
    <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus (the list takes the keys) -->
    <div
      {id}
      class="line mono"
      role="treeitem"
      aria-level={(row?.depth ?? 0) + 1}
      aria-selected={index === cursor}
      aria-expanded={typeof row?.folded === 'boolean' ? !row.folded : undefined}
      aria-label={row?.text ? undefined : 'Blank'}
      onclick={(event) => click(event, index)}
    >
      <span class="number muted" aria-hidden="true" style:width="{String(bench.answer?.rows).length + 1}ch">
        {row ? row.line + 1 : ''}
      </span>
      <span class="fold" style:margin-left="{2 * Math.min(row?.depth ?? 0, 40)}ch"></span>
      <span>
        {#each highlight(row?.text ?? '', isJson, query) as { text, kind, found }, at (at)}
          <span class={[kind && `is-${kind}`, { found }]}>{text}</span>
        {/each}
      </span>
    </div>
  {/snippet}
</VirtualList>

<style>
  .tools {
    gap: 2px;
    margin-bottom: -6px;
  }
  .tools input {
    width: 170px;
  }
  .tally {
    flex: 1;
    padding-left: 6px;
    white-space: nowrap;
  }
  .line {
    display: flex;
    height: var(--row-height);
    line-height: var(--row-height);
    white-space: pre;
  }
  .line[aria-selected='true'] {
    background: var(--sunken);
  }
  .number,
  .fold {
    flex: none;
    text-align: right;
    -webkit-user-select: none;
    user-select: none;
  }
  .fold {
    display: grid;
    place-items: center;
    width: 22px;
  }
  [aria-expanded] .fold::before {
    content: '';
    width: 6px;
    height: 6px;
    border: solid var(--muted);
    border-width: 0 1.5px 1.5px 0;
    rotate: 45deg;
  }
  [aria-expanded='false'] .fold::before {
    rotate: -45deg;
  }
  .is-key {
    color: var(--accent);
  }
  .is-string {
    color: var(--good);
  }
  .is-number {
    color: var(--warn);
  }
  .is-word {
    color: var(--violet);
  }
  .found {
    outline: 1px solid var(--warn);
    background: var(--warn-soft);
  }
</style>
