<!-- @component New links for a profile of links alone. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { saveLinks } from '../../api/profiles';
  import type { Profile } from '../../api/types/core';
  import Dialog from '../../components/Dialog.svelte';
  import Field from '../../components/Field.svelte';
  import Notice from '../../components/Notice.svelte';
  import { app, linksOf } from '../../lib/app.svelte';
  import { Task } from '../../lib/task.svelte';
  import { announce } from '../../lib/toast.svelte';
  import LinksFields from './LinksFields.svelte';

  let { profile }: { profile: Profile } = $props();
  const old = untrack(() => profile);
  const stored = { calendar: !!old.account, news: !!old.account && !!linksOf(old)?.news };
  let form = $state({ name: old.name, calendar: '', news: '' });
  const task = new Task();

  async function save() {
    const saved = !task.busy && (await task.run(() => saveLinks(old.id, form)));
    if (!saved) return;
    app.editing = undefined;
    announce(`Saved. ${saved[1]?.message ?? ''}`, !!saved[1]);
  }
</script>

<Dialog title="Links for {old.name}" onclose={() => (app.editing = undefined)} onsubmit={save}>
  <LinksFields bind:form {stored} />
  <Field label="Name" bind:value={form.name} />
  {#if task.error}<Notice tone="bad">{task.error.message}</Notice>{/if}
  {#snippet actions()}
    <button class="primary" aria-disabled={task.busy}>{task.busy ? 'Trying the links…' : 'Save'}</button>
  {/snippet}
</Dialog>
