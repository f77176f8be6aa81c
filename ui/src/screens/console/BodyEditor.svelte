<script lang="ts">
  import Paperclip from '@lucide/svelte/icons/paperclip';
  import X from '@lucide/svelte/icons/x';
  import { chooseFile } from '../../api/app';
  import { isWrite } from '../../lib/writes';
  import { bench } from './state.svelte';

  const draft = $derived(bench.draft);

  async function attach() {
    draft.attachment = (await chooseFile('Attach a file')) ?? draft.attachment;
  }
</script>

<div class="stack">
  {#if !isWrite(draft.method)}<p class="muted small">A {draft.method} request sends no body or file.</p>{/if}
  <textarea
    class="mono"
    aria-label="JSON body"
    placeholder="JSON"
    rows="6"
    spellcheck="false"
    bind:value={draft.body}></textarea>
  <div class="row small">
    <button type="button" onclick={attach}><Paperclip size={15} />Attach a file…</button>
    {#if draft.attachment}
      <code class="grow">{draft.attachment}</code>
      <button
        type="button"
        class="icon"
        aria-label="Remove the attachment"
        onclick={() => (draft.attachment = null)}
      >
        <X size={15} />
      </button>
    {:else}
      <span class="muted">
        {bench.route?.attachment ? 'This route takes one.' : ''} It is sent after the JSON, as multipart/mixed.
      </span>
    {/if}
  </div>
</div>

<style>
  .stack {
    gap: 8px;
  }
</style>
