<!-- @component A sign-in that waits for its callback, and the other ways to finish it. -->
<script lang="ts">
  import { cancelSignIn, pasteCallback, useBrowser } from '../api/sign-in';
  import type { Waiting } from '../api/types/window';
  import Dialog from '../components/Dialog.svelte';
  import Field from '../components/Field.svelte';
  import Notice from '../components/Notice.svelte';
  import Problem from '../components/Problem.svelte';
  import { Task } from '../lib/task.svelte';
  import { copy } from '../lib/toast.svelte';

  let { waiting }: { waiting: Waiting } = $props();
  let pasting = $state(false);
  let pasted = $state('');
  const task = new Task();
  /** No program of ours answers at an https: address. */
  const mustPaste = $derived(waiting.place === 'browser' && /^https:/i.test(waiting.profile.callback));

  async function paste() {
    await task.run(() => pasteCallback(pasted));
    if (!task.error) [pasting, pasted] = [false, ''];
  }
</script>

<Notice urgent>
  {#if waiting.place === 'nowhere'}
    Contacting {waiting.profile.name}…
  {:else}
    Log in to {waiting.profile.name} in {waiting.place === 'window'
      ? 'the window that opened'
      : 'your browser'}.
    {#if mustPaste}It ends on a page that may not load. Paste that page’s address here.{/if}
  {/if}
  {#snippet actions()}
    {#if waiting.place === 'window'}
      <button onclick={useBrowser}>Use my browser instead</button>
    {:else if waiting.place === 'browser'}
      <button onclick={() => copy(waiting.url, 'The sign-in address is copied.')}>Copy the address</button>
      <button class={{ primary: mustPaste }} onclick={() => (pasting = true)}>Paste the result…</button>
    {/if}
    <button onclick={cancelSignIn}>Cancel</button>
  {/snippet}
</Notice>

{#if pasting}
  <Dialog title="Finish signing in" onclose={() => (pasting = false)} onsubmit={paste}>
    <p>
      If your browser could not come back here after you logged in, copy the address that it tried to open.
    </p>
    <Field label="Address" hint="It starts with {waiting.profile.callback}" secret bind:value={pasted} />
    <Problem error={task.error} />
    {#snippet actions()}<button class="primary" disabled={task.busy}>Finish</button>{/snippet}
  </Dialog>
{/if}
