<script lang="ts">
  import Library from '@lucide/svelte/icons/library';
  import Save from '@lucide/svelte/icons/save';
  import SquareTerminal from '@lucide/svelte/icons/square-terminal';
  import { listRoutes, saveDraft, savedDrafts } from '../../api/console';
  import type { Draft } from '../../api/types/console';
  import Dialog from '../../components/Dialog.svelte';
  import Empty from '../../components/Empty.svelte';
  import Field from '../../components/Field.svelte';
  import NeedsApi from '../../components/NeedsApi.svelte';
  import Page from '../../components/Page.svelte';
  import Problem from '../../components/Problem.svelte';
  import { app, linksOf } from '../../lib/app.svelte';
  import { sameName } from '../../lib/search';
  import { Task } from '../../lib/task.svelte';
  import { announce, attempt } from '../../lib/toast.svelte';
  import { trySandbox } from '../profiles/actions';
  import RequestEditor from './RequestEditor.svelte';
  import ResponseView from './ResponseView.svelte';
  import RouteList from './RouteList.svelte';
  import { bench } from './state.svelte';

  let saved = $state.raw<[string, Draft][]>([]);
  /** The name in the Save dialog, while that is open. */
  let naming = $state<string>();
  /** Whether the routes are shown where there is no room for both them and the request. */
  let browsing = $state(false);
  const saving = new Task();

  const loadSaved = () => attempt(async () => (saved = await savedDrafts()));
  void loadSaved();
  void attempt(async () => (bench.routes = await listRoutes()));

  const askForName = () => ([naming, saving.error] = [bench.name || bench.route?.title || '', undefined]);

  async function save() {
    const name = naming?.trim() ?? '';
    await saving.run(() => saveDraft(name, bench.draft));
    if (saving.error) return;
    [bench.name, bench.keptBody, naming] = [name, bench.draft.body, undefined];
    announce(`Saved as ${name}.`);
    await loadSaved();
  }

  function shortcut(event: KeyboardEvent) {
    if (!(event.ctrlKey || event.metaKey) || !app.profile || document.querySelector('dialog[open]')) return;
    if (event.key === 'Enter') void bench.send(app.profile);
    else if (event.key === 's') askForName();
    else return;
    event.preventDefault();
  }
</script>

<svelte:window onkeydown={shortcut} />

{#if linksOf(app.profile)}
  <Page title="Console"><NeedsApi what="The console needs" /></Page>
{:else if app.profile}
  <Page title="Console" width="fill">
    {#snippet actions()}
      <span class={['badge', { warn: app.profile?.real }]}>
        {app.profile?.real ? `Real host: ${new URL(app.profile.host).host}` : 'Sandbox'}
      </span>
      <button class="browse" aria-expanded={browsing} onclick={() => (browsing = !browsing)}>
        <Library size={16} />Routes
      </button>
      <button onclick={askForName}><Save size={16} />Save request</button>
    {/snippet}
    <div class={['panes', { browsing }]}>
      <div class="library">
        <RouteList profile={app.profile} {saved} onremoved={loadSaved} onopened={() => (browsing = false)} />
      </div>
      <div class="work stack">
        <RequestEditor profile={app.profile} />
        <ResponseView />
      </div>
    </div>
  </Page>
{:else}
  <Page title="Console" width="fill">
    <Empty
      icon={SquareTerminal}
      title="The console needs a profile"
      text="Its keys sign every call that you send."
    >
      <button class="primary" onclick={trySandbox}>Try the sandbox</button>
      <button onclick={() => app.go('connect')}>Connect to my institution</button>
    </Empty>
  </Page>
{/if}

{#if naming !== undefined}
  <Dialog title="Save the request" onclose={() => (naming = undefined)} onsubmit={save}>
    {@const replaces = saved.some(([name]) => sameName(naming ?? '', name))}
    <Field label="Name" bind:value={() => naming ?? '', (name) => (naming = name)} />
    {#if replaces}<p class="muted">This replaces the saved request of that name.</p>{/if}
    <Problem error={saving.error} />
    {#snippet actions()}<button class="primary">Save</button>{/snippet}
  </Dialog>
{/if}

<style>
  .panes {
    display: flex;
    flex: 1;
    gap: 12px;
  }
  .library {
    display: flex;
    flex: 0 0 250px;
    min-width: 0;
  }
  .work {
    flex: 1;
  }
  .browse {
    display: none;
  }
  @container main (max-width: 820px) {
    .browse {
      display: inline-flex;
    }
    .library {
      flex: 1;
    }
    .browsing .work,
    .panes:not(.browsing) .library {
      display: none;
    }
  }
</style>
