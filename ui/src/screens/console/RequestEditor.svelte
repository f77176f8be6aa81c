<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { fillVersions } from '../../api/console';
  import type { Profile } from '../../api/types/core';
  import Tabs from '../../components/Tabs.svelte';
  import { MODIFIER } from '../../lib/keys';
  import { isWrite } from '../../lib/writes';
  import BodyEditor from './BodyEditor.svelte';
  import Parameters from './Parameters.svelte';
  import { bench, REQUEST_TABS } from './state.svelte';

  const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

  let { profile }: { profile: Profile } = $props();
  const draft = $derived(bench.draft);
  const profileId = $derived(profile.id);
  const placeholders = $derived([...new Set(draft.path.match(/(?<=\{)[^{}]+(?=\})/g))]);
  const versions = $derived(placeholders.filter((name) => name === 'lp' || name === 'le'));
  const names = $derived(placeholders.filter((name) => !(versions as string[]).includes(name)));
  const template = $derived(versions.map((name) => `${name.toUpperCase()} {${name}}`).join(', '));
  const counts = $derived({
    Parameters: names.length + draft.query.filter((pair) => pair.on).length,
    Body: isWrite(draft.method) ? [draft.body.trim(), draft.attachment].filter(Boolean).length : 0,
  });

  function submit(event: Event) {
    event.preventDefault();
    void bench.send(profile);
  }
</script>

<form class="card stack" aria-label="Request" onsubmit={submit}>
  <div class="row">
    <select aria-label="Method" bind:value={draft.method}>
      {#each METHODS as method (method)}<option>{method}</option>{/each}
    </select>
    <input
      id="console-path"
      class="mono path"
      aria-label="Path"
      placeholder="/d2l/api/…"
      spellcheck="false"
      bind:value={draft.path}
    />
    <button class="primary" title="{MODIFIER}Enter" aria-disabled={bench.sending.busy}>Send</button>
    <button
      type="button"
      class="icon"
      title="Send, and save the response to a file"
      aria-label="Send, and save the response to a file"
      onclick={() => bench.send(profile, true)}
    >
      <Download size={17} />
    </button>
  </div>
  <div class="row small">
    <p class="about muted">
      {bench.route?.description ?? ''}
      {#if bench.route?.role === 'instructor'}Learners are usually refused.{/if}
      {#if template}
        {#await fillVersions(profileId, template) then agreed}
          <span class="badge" title="The version agreed with the server">{agreed}</span>
        {:catch}
          <span class="badge warn">No version agreed yet</span>
        {/await}
      {/if}
    </p>
    {#if draft.method === 'GET'}
      <label class="check"><input type="checkbox" bind:checked={draft.paginate} />All pages</label>
    {/if}
    <select aria-label="Send as" bind:value={draft.identity}>
      <option value="user">As the user</option>
      <option value="app">As the app alone</option>
    </select>
  </div>
  <Tabs label="Parts of the request" tabs={REQUEST_TABS} {counts} bind:chosen={bench.tab}>
    {#if bench.tab === 'Parameters'}<Parameters {names} />{:else}<BodyEditor />{/if}
  </Tabs>
</form>

<style>
  form {
    gap: 8px;
    padding: 12px;
  }
  .path {
    flex: 1 1 190px;
    width: auto;
  }
  .about {
    flex: 1 1 220px;
  }
</style>
