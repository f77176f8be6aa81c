<!-- @component Where links come in: pasted as text, or in a file that is opened or dropped. -->
<script lang="ts">
  import FileText from '@lucide/svelte/icons/file-text';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import { chooseFile } from '../../api/app';
  import Field from '../../components/Field.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { announce } from '../../lib/toast.svelte';
  import { focusOn } from './focus';
  import { tester } from './tester.svelte';

  const MAX_PASTE = 1_000_000;

  async function choose() {
    const path = await chooseFile('Open a HAR file');
    if (path) await tester.open(path);
  }

  function close() {
    tester.paste(tester.text);
    void focusOn('link');
  }

  /** Laying out that much text would stall the window before the core could refuse it. */
  function refuseTooLong(event: ClipboardEvent) {
    if ((event.clipboardData?.getData('text/plain').length ?? 0) <= MAX_PASTE) return;
    event.preventDefault();
    announce('That is over 1 MB. Paste the link alone, or open a HAR as a file.', true);
  }
</script>

<svelte:document onpaste={refuseTooLong} />

{#if tester.file}
  <div class="file card row">
    <FileText size={18} />
    <span class="clip grow">{tester.file.name}</span>
    <button aria-label="Close {tester.file.name}" onclick={close}>Close</button>
  </div>
{:else}
  <div data-field="link">
    <Field
      label="Link"
      hint="Or a copied request, a form, a mail or log lines."
      placeholder="https://…"
      rows={6}
      mono
      bind:value={() => tester.text, (text) => tester.paste(text)}
    />
  </div>
{/if}
<div class="row">
  <button onclick={choose}><FolderOpen size={16} />Open a HAR file…</button>
  {#if tester.opening.busy}
    <Spinner label="Reading…" />
  {:else}
    <span class="muted small">Or drop one here.</span>
  {/if}
</div>
<Problem error={tester.opening.error} />

<style>
  [data-field] :global(textarea) {
    word-break: break-all;
  }
  .file {
    flex-wrap: nowrap;
    padding: 8px 12px;
  }
</style>
