<script lang="ts">
  import MousePointerClick from '@lucide/svelte/icons/mouse-pointer-click';
  import ScanSearch from '@lucide/svelte/icons/scan-search';
  import { onDestroy } from 'svelte';
  import { clearHistory } from '../../api/history';
  import Empty from '../../components/Empty.svelte';
  import Page from '../../components/Page.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { app } from '../../lib/app.svelte';
  import { confirm } from '../../lib/confirm.svelte';
  import { Task } from '../../lib/task.svelte';
  import { attempt } from '../../lib/toast.svelte';
  import EntryList from './EntryList.svelte';
  import EntryView from './EntryView.svelte';
  import ExportDialog from './ExportDialog.svelte';
  import { history } from './history.svelte';

  const READ_EVERY = 600;

  const reading = new Task();
  let exporting = $state(false);
  const profiles = $derived(app.overview?.profiles.toSorted((a, b) => a.name.localeCompare(b.name)) ?? []);
  const isListed = $derived(history.entries?.some((entry) => entry.id === app.inspected));

  const read = () => reading.run(() => history.update());
  history.entries = undefined;
  void read();
  // An entry that another screen asks for must not be hidden by an old filter.
  if (app.inspected !== history.left)
    [history.query, history.kind, history.profile] = ['', 'Everything', null];
  onDestroy(() => (history.left = app.inspected));
  $effect(() => {
    const timer = setInterval(() => reading.busy || reading.error || read(), READ_EVERY);
    return () => clearInterval(timer);
  });

  function chooseProfile(id: string | null) {
    history.profile = id;
    void read();
  }

  async function clear() {
    const text = 'Every request and sign-in step, of every profile, is removed from this computer.';
    if (!(await confirm({ title: 'Clear the history?', text, action: 'Clear', danger: true }))) return;
    await attempt(clearHistory);
    await read();
  }
</script>

<Page title="Inspector" width="fill">
  {#snippet actions()}
    {#if profiles.length > 1}
      <select aria-label="Profile" bind:value={() => history.profile, chooseProfile}>
        <option value={null}>All profiles</option>
        {#each profiles as { id, name } (id)}<option value={id}>{name}</option>{/each}
      </select>
    {/if}
    <button disabled={!history.shown.some((entry) => entry.method)} onclick={() => (exporting = true)}>
      Export the list…
    </button>
    <button disabled={!history.entries?.length} onclick={clear}>Clear</button>
  {/snippet}
  <Problem error={reading.error} retry={read} />
  {#if !history.entries}
    {#if !reading.error}<Spinner label="Reading the history…" />{/if}
  {:else if history.isEmpty}
    <Empty
      icon={ScanSearch}
      title="Nothing has been sent yet"
      text="Every request and sign-in step appears here as it happens, with how it was authorised."
    >
      <button onclick={() => app.go('console')}>Open the console</button>
    </Empty>
  {:else}
    <div class="panes">
      <EntryList />
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (a box that scrolls must take the focus) -->
      <section class="card stack" aria-label="Entry" tabindex="0">
        {#if app.inspected !== undefined && isListed}
          <EntryView id={app.inspected} />
        {:else}
          <Empty
            icon={MousePointerClick}
            title="Choose an entry"
            text="See what was sent, with which key or token, and what the answer means."
          />
        {/if}
      </section>
    </div>
  {/if}
</Page>

{#if exporting}<ExportDialog entries={history.shown} onclose={() => (exporting = false)} />{/if}

<style>
  select {
    max-width: 200px;
    text-overflow: ellipsis;
  }
  .panes {
    display: grid;
    flex: 1 1 0;
    grid-template: minmax(0, 1fr) / minmax(270px, 2fr) minmax(0, 3.4fr);
    gap: 12px;
    min-height: 0;
  }
  section {
    position: relative;
    gap: 16px;
    overflow-y: auto;
  }
  @container main (max-width: 700px) {
    .panes {
      flex: none;
      grid-template: 260px auto / minmax(0, 1fr);
    }
  }
</style>
