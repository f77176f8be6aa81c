<!-- @component The form for a new profile, or for the one in `app.editing`. -->
<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import { chooseFile } from '../../api/app';
  import { importProfile, saveProfile } from '../../api/profiles';
  import { dismissSetback } from '../../api/sign-in';
  import type { Profile } from '../../api/types/core';
  import Dialog from '../../components/Dialog.svelte';
  import Field from '../../components/Field.svelte';
  import Problem from '../../components/Problem.svelte';
  import { app, signInOf } from '../../lib/app.svelte';
  import { Task } from '../../lib/task.svelte';
  import { announce } from '../../lib/toast.svelte';
  import { homeOf } from '../learner/home.svelte';
  import { signInIfNeeded } from './actions';

  const old = app.editing === 'new' ? undefined : app.editing;
  const form = $state({
    name: old?.name ?? '',
    host: old?.host ?? '',
    app_id: old?.app_id ?? '',
    app_key: '',
    callback: old?.callback ?? '',
  });
  const task = new Task();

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
  onsubmit={() => finish(() => saveProfile(old?.id ?? null, form))}
>
  <button type="button" class="open" onclick={open}><FileUp size={18} />Open an institution file…</button>
  <p class="or muted small">or type what your administrator gave you</p>
  <Field label="Brightspace address" placeholder="learn.example.edu" bind:value={form.host} />
  <div class="keys">
    <Field label="App ID" mono bind:value={form.app_id} />
    <Field label="App Key" mono secret placeholder={old && 'Unchanged'} bind:value={form.app_key} />
  </div>
  <details open={!!old}>
    <summary>Name and callback</summary>
    <div class="stack">
      <Field label="Name" placeholder="The address" bind:value={form.name} />
      <Field
        label="Callback"
        mono
        placeholder="valence-desktop://auth/callback"
        hint="It must be exactly the app’s Trusted URL in Brightspace."
        bind:value={form.callback}
      />
    </div>
  </details>
  {#if old?.account}<p class="muted small">A new address or App ID signs you out.</p>{/if}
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
  .keys {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(190px, 1fr));
    gap: 12px;
  }
  details .stack {
    margin-top: 8px;
  }
</style>
