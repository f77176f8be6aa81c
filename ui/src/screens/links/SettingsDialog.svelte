<!-- @component Saves the form on show under a name, and loads or removes those saved before. -->
<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash';
  import { removeSettings, savedSettings, saveSettings } from '../../api/links';
  import type { LinkSettings } from '../../api/types/link-tester';
  import Dialog from '../../components/Dialog.svelte';
  import Field from '../../components/Field.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { confirm } from '../../lib/confirm.svelte';
  import { sameName } from '../../lib/search';
  import { Task } from '../../lib/task.svelte';
  import { announce } from '../../lib/toast.svelte';
  import { tester } from './tester.svelte';

  let { onclose }: { onclose: () => void } = $props();
  const { sheet } = tester;
  const task = new Task();
  let name = $state(sheet?.settings?.name ?? '');
  let saved = $state.raw<LinkSettings[]>();
  void task.run(async () => (saved = await savedSettings()));

  /** No form goes on taking its secrets from settings that are gone. */
  function detach(name: string) {
    const sheets = [...tester.sheets.Build, ...tester.sheets.Verify, ...tester.verifySheets];
    for (const each of sheets) if (sameName(name, each.settings?.name)) each.settings = undefined;
  }

  async function save() {
    if (!sheet || task.busy) return;
    const taken = saved?.find((other) => sameName(name, other.name) && !sameName(name, sheet.settings?.name));
    const text = 'The settings of that name and their secrets will be lost.';
    if (taken && !(await confirm({ title: `Replace “${taken.name}”?`, text, action: 'Replace' }))) return;
    const settings = await task.run(() => saveSettings(name, sheet.form()));
    if (!settings) return;
    detach(name);
    sheet.settings = settings;
    for (const secret of settings.secrets) sheet.values[secret] = '';
    const caveat = settings.temporary ? ' With no keychain, its secrets last only until you quit.' : '';
    announce(`“${settings.name}” is saved.${caveat}`, settings.temporary);
    onclose();
  }

  function load(settings: LinkSettings) {
    tester.use(settings);
    announce(`“${settings.name}” is loaded.`);
    onclose();
  }

  async function remove({ name }: LinkSettings) {
    const text = 'Their secrets are removed from the keychain too.';
    if (!(await confirm({ title: `Remove “${name}”?`, text, action: 'Remove', danger: true }))) return;
    await task.run(async () => {
      await removeSettings(name);
      detach(name);
      saved = await savedSettings();
    });
  }
</script>

<Dialog title="Saved settings" close="Close" {onclose} onsubmit={save}>
  {#if sheet}
    <Field
      label="Name"
      hint="Saves the {sheet.protocol.title} form. Its secrets go to the system’s keychain."
      bind:value={name}
    />
  {/if}
  {#if saved?.length}
    <ul class="plain" aria-label="Saved before">
      {#each saved as settings (settings.id)}
        <li class="row">
          <div class="grow">
            <p class="clip">{settings.name}</p>
            <p class="muted small">{tester.find(settings.protocol)?.protocol.title}</p>
          </div>
          <button type="button" aria-label="Load {settings.name}" onclick={() => load(settings)}>Load</button>
          <button
            type="button"
            class="icon"
            aria-label="Remove {settings.name}"
            onclick={() => remove(settings)}
          >
            <Trash size={16} />
          </button>
        </li>
      {/each}
    </ul>
  {:else if saved}
    <p class="muted">
      Nothing is saved yet.{sheet
        ? ''
        : ' Paste a link or choose a protocol, and its form can be saved here.'}
    </p>
  {/if}
  {#if task.busy}<Spinner label="Working…" />{/if}
  <Problem error={task.error} />
  {#snippet actions()}{#if sheet}<button class="primary">Save</button>{/if}{/snippet}
</Dialog>

<style>
  li {
    padding-block: 6px;
    border-top: 1px solid var(--line);
  }
</style>
