<!-- @component The saved requests and the well-known routes, under one search box. -->
<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash';
  import { removeDraft } from '../../api/console';
  import type { Draft } from '../../api/types/console';
  import type { Profile } from '../../api/types/core';
  import Method from '../../components/Method.svelte';
  import { confirm } from '../../lib/confirm.svelte';
  import { matcher } from '../../lib/search';
  import { attempt } from '../../lib/toast.svelte';
  import { bench } from './state.svelte';

  interface Props {
    profile: Profile;
    saved: [string, Draft][];
    onopened: () => void;
    onremoved: () => void;
  }
  let { profile, saved, onopened, onremoved }: Props = $props();

  let query = $state('');
  const matches = $derived(matcher(query));
  const requests = $derived(saved.filter(([name, { method, path }]) => matches(name, method, path)));
  const routes = $derived(
    bench.routes.filter(({ group, title, method, path, description }) =>
      matches(group, title, method, path, description),
    ),
  );
  const groups = $derived(new Set(routes.map((route) => route.group)));

  let list: HTMLElement;
  let search: HTMLElement;

  /** The list is one stop for Tab, and the arrow keys move within it. */
  function move(event: KeyboardEvent) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const stops = [search, ...list.querySelectorAll('button')];
    stops[Math.max(stops.indexOf(event.target as HTMLElement), 0) + step]?.focus();
  }

  async function show(opening: Promise<boolean>) {
    if (!(await opening)) return;
    onopened();
    requestAnimationFrame(() => document.getElementById('console-path')?.focus());
  }

  async function remove(name: string) {
    const question = {
      title: `Remove ${name}?`,
      text: 'The saved request is removed.',
      action: 'Remove',
      danger: true,
    };
    if (await confirm(question)) await attempt(() => removeDraft(name).then(onremoved));
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_element_interactions (it only moves the focus among its controls) -->
<section class="card stack grow" aria-label="Routes" onkeydown={move}>
  <input
    type="search"
    aria-label="Search routes"
    placeholder="Search routes"
    bind:this={search}
    bind:value={query}
  />
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (a box that scrolls must take the focus) -->
  <div
    class="list"
    role="group"
    aria-label="Routes; the arrow keys move among them"
    tabindex="0"
    bind:this={list}
  >
    {#if requests.length > 0}<h2 class="muted">Saved</h2>{/if}
    {#each requests as [name, draft] (name)}
      <div class="saved">
        <button
          class="item grow"
          tabindex="-1"
          aria-current={name === bench.name}
          onclick={() => show(bench.open(name, draft))}
        >
          <Method method={draft.method} /><span class="clip">{name}</span>
        </button>
        <button class="icon" tabindex="-1" aria-label="Remove {name}" onclick={() => remove(name)}>
          <Trash size={15} />
        </button>
      </div>
    {/each}
    {#each groups as group (group)}
      <h2 class="muted">{group}</h2>
      {#each routes.filter((route) => route.group === group) as route (route)}
        <button
          class="item"
          tabindex="-1"
          title={route.path}
          aria-current={route === bench.route && !bench.name}
          onclick={() => show(bench.openRoute(route, profile))}
        >
          <Method method={route.method} /><span class="clip">{route.title}</span>
        </button>
      {/each}
    {/each}
    {#if query && requests.length + routes.length === 0}
      <p class="muted" role="status">No route matches. You can type any path in the request.</p>
    {/if}
  </div>
</section>

<style>
  section {
    gap: 4px;
    padding: 8px 8px 0;
  }
  .list {
    flex: 1 1 0;
    padding-bottom: 8px;
    overflow-y: auto;
  }
  h2,
  p {
    padding: 10px 8px 2px;
    font-size: 12.5px;
  }
  .saved {
    display: flex;
    /* Clear of the scroll bar, which lies over the list. */
    margin-right: 12px;
  }
  .item {
    gap: 4px;
    min-height: 28px;
    padding: 2px 8px;
    font-size: 13px;
  }
</style>
