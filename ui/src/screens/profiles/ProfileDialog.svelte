<!-- @component The form for a new profile, or for the one in `app.editing`. -->
<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import { chooseFile } from '../../api/app';
  import { importProfile, saveOAuthProfile, saveProfile } from '../../api/profiles';
  import { dismissSetback } from '../../api/sign-in';
  import type { Profile } from '../../api/types/core';
  import Dialog from '../../components/Dialog.svelte';
  import Field from '../../components/Field.svelte';
  import Problem from '../../components/Problem.svelte';
  import Tabs from '../../components/Tabs.svelte';
  import { app, signInOf } from '../../lib/app.svelte';
  import { Task } from '../../lib/task.svelte';
  import { announce } from '../../lib/toast.svelte';
  import { homeOf } from '../learner/home.svelte';
  import { signInIfNeeded } from './actions';
  import IdKeyFields from './IdKeyFields.svelte';
  import OAuthFields from './OAuthFields.svelte';

  const KINDS = ['ID/Key', 'OAuth 2'] as const;

  const old = app.editing === 'new' ? undefined : app.editing;
  const oldKeys = old?.connection.kind === 'id_key' ? old : undefined;
  const oldClient = old?.connection.kind === 'oauth' ? { ...old, ...old.connection } : undefined;

  let kind = $state<(typeof KINDS)[number]>(oldClient ? 'OAuth 2' : 'ID/Key');
  let name = $state(old?.name ?? '');
  let host = $state(old?.host ?? '');
  let keys = $state({ app_id: oldKeys?.app_id ?? '', app_key: '', callback: oldKeys?.callback ?? '' });
  let client = $state({
    client_id: oldClient?.app_id ?? '',
    client_secret: '',
    callback: oldClient?.callback ?? '',
    scope: oldClient?.scope ?? '',
    auth_url: oldClient?.auth_url ?? '',
    token_url: oldClient?.token_url ?? '',
  });
  const task = new Task();

  const save = () =>
    kind === 'ID/Key'
      ? saveProfile(old?.id ?? null, { name, host, ...keys })
      : saveOAuthProfile(old?.id ?? null, { name, host, ...client });

  async function finish(work: () => Promise<Profile>) {
    const profile = !task.busy && (await task.run(work));
    if (!profile) return;
    app.editing = undefined;
    if (profile.id !== old?.id) {
      if (old) announce(`That file is for “${profile.name}”, so ${old.name} is as it was.`);
      return signInIfNeeded(profile);
    }
    // What went wrong before may now be mended.
    await dismissSetback();
    if (profile.account && signInOf(profile) === app.signIn) await homeOf(profile).refresh();
  }

  async function open() {
    const path = await chooseFile('Open an institution file');
    if (path) await finish(() => importProfile(path));
  }
</script>

<Dialog
  title={old ? `Edit ${old.name}` : 'Connect to my institution'}
  onclose={() => (app.editing = undefined)}
  onsubmit={() => finish(save)}
>
  <button type="button" class="open" onclick={open}><FileUp size={18} />Open an institution file…</button>
  <p class="or muted small">or type what your administrator gave you</p>
  <Field label="Brightspace address" placeholder="learn.example.edu" bind:value={host} />
  <div class="stack kinds">
    <Tabs label="How the app is registered" tabs={KINDS} bind:chosen={kind}>
      {#if kind === 'ID/Key'}
        <IdKeyFields bind:name bind:form={keys} stored={!!oldKeys} />
      {:else}
        <OAuthFields bind:name bind:form={client} stored={!!oldClient} />
      {/if}
    </Tabs>
  </div>
  {#if old?.account}
    <p class="muted small">
      A new {kind === 'ID/Key' ? 'address or App ID' : 'address, client ID or endpoint'} signs you out.
    </p>
  {/if}
  <Problem error={task.error} />
  {#snippet actions()}
    <button class="primary" aria-disabled={task.busy}>{old ? 'Save' : 'Save and sign in'}</button>
  {/snippet}
</Dialog>

<style>
  .open {
    padding: 12px;
    border: 1px dashed var(--edge);
  }
  .or {
    text-align: center;
  }
  .kinds :global(.pair) {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(190px, 1fr));
    gap: 12px;
  }
  .kinds :global(details > .stack) {
    margin-top: 8px;
  }
</style>
