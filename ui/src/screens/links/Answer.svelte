<!-- @component What a server made of a link, with each redirect on the way. -->
<script lang="ts">
  import type { SentLink } from '../../api/types/link-tester';
  import Notice from '../../components/Notice.svelte';
  import { app } from '../../lib/app.svelte';

  let { sent }: { sent: SentLink } = $props();
  const refused = $derived(sent.status >= 400);
  const toneOf = (status: number | null) =>
    !status || status >= 400 ? 'bad' : status >= 300 ? 'info' : 'good';
</script>

<div class="answer stack">
  <Notice tone={toneOf(sent.status)}>
    <strong>The server {refused ? 'refused it with' : 'answered'} {sent.status}.</strong>
    {sent.next ? `It goes on to ${sent.next}, which is not a web page.` : sent.text}
  </Notice>
  <ol class="plain">
    {#each sent.hops as hop (hop.id)}
      <li>
        <button class="item" onclick={() => app.inspect(hop.id)}>
          <span class="badge {toneOf(hop.status)}">{hop.status}</span>
          <span class="mono clip grow">{hop.method} {hop.label.split('?')[0]}</span>
          <span class="toned info small">Inspect</span>
        </button>
      </li>
    {/each}
  </ol>
</div>

<style>
  .answer {
    --gap: 4px;
  }
</style>
