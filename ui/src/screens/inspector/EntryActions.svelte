<!-- @component What can be done with a recorded request. -->
<script lang="ts">
  import { curlCommand, resend } from '../../api/history';
  import type { Exchange, Tamper } from '../../api/types/client';
  import type { Entry } from '../../api/types/history';
  import Dialog from '../../components/Dialog.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { app } from '../../lib/app.svelte';
  import { Task } from '../../lib/task.svelte';
  import { announce, copy } from '../../lib/toast.svelte';
  import { isWrite, maySend } from '../../lib/writes';
  import ExportDialog from './ExportDialog.svelte';
  import { history } from './history.svelte';
  import { faults, TOKEN_FAULTS } from './words';

  let { entry, exchange }: { entry: Entry; exchange: Exchange } = $props();
  let open = $state<'break' | 'export'>();
  let chosen = $state(0);
  const sending = new Task();
  let writing = false;
  const id = $derived(entry.id);
  const hasToken = $derived(
    exchange.request_headers.some(([name, value]) => name === 'authorization' && value.startsWith('Bearer')),
  );
  const choices = $derived(
    hasToken
      ? TOKEN_FAULTS
      : faults(
          exchange.signing?.identity === 'user' ? ['x_a', 'x_b', 'x_c', 'x_d', 'x_t'] : ['x_a', 'x_c', 'x_t'],
        ),
  );

  const profile = $derived(app.profileWith(entry.profile_id));

  // Sending, and a failure to, belong to the entry that they began on. A write is left to finish.
  $effect(() => {
    if (id) sending.error = undefined;
    return () => writing || sending.cancel();
  });

  async function send(tamper: Tamper | null) {
    open = undefined;
    if (sending.busy || !(await maySend(exchange.method, profile))) return;
    writing = isWrite(exchange.method);
    const last = (await sending.run((signal) => resend(id, tamper, signal)))?.at(-1);
    await history.update();
    if (!last) return;
    app.inspected = last.id;
    announce(`Sent. The server answered ${last.status}.`);
  }

  function copyCurl() {
    const signed = exchange.signing && 'Copied, freshly signed. Its URL works for a few minutes.';
    const withToken = hasToken && 'Copied. It takes its token from VALENCE_ACCESS_TOKEN.';
    return copy(curlCommand(id), signed || withToken || 'Copied.');
  }
</script>

<div class="row small">
  {#if exchange.signing || hasToken}
    <button onclick={() => send(null)}>Send again</button>
    <button onclick={() => ((open = 'break'), (chosen = 0))}>Send broken…</button>
  {/if}
  <button onclick={copyCurl}>Copy as curl</button>
  <button onclick={() => (open = 'export')}>Export as HAR…</button>
  {#if sending.busy}<Spinner label="Sending…" /><button onclick={() => sending.cancel()}>Cancel</button>{/if}
</div>
<Problem error={sending.error} about={profile} />

{#if open === 'break'}
  <Dialog
    title="Send it broken on purpose"
    onclose={() => (open = undefined)}
    onsubmit={() => send(choices[chosen]?.[1] ?? null)}
  >
    <p class="muted">See how the server answers one fault. The request is not retried.</p>
    <div class="stack faults" role="radiogroup" aria-label="Fault">
      {#each choices as [label], index (label)}
        <label class="check">
          <input type="radio" name="fault" value={index} bind:group={chosen} />{label}
        </label>
      {/each}
    </div>
    {#snippet actions()}<button class="primary">Send</button>{/snippet}
  </Dialog>
{:else if open === 'export'}
  <ExportDialog entries={entry.timeline} onclose={() => (open = undefined)} />
{/if}

<style>
  .faults {
    gap: 2px;
  }
</style>
