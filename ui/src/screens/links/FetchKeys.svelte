<!-- @component Fetches the key sets whose addresses were entered. Typing one fetches nothing. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { fetchKeys } from '../../api/links';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { Task } from '../../lib/task.svelte';
  import { focusOn } from './focus';

  let { addresses, onfetched }: { addresses: string; onfetched: (keys: string) => void } = $props();
  const task = new Task();
  // An answer for addresses that have since been changed is of no use.
  $effect(() => {
    void addresses;
    return () => task.cancel();
  });

  async function fetch() {
    const keys = await task.run(() => fetchKeys(addresses));
    if (!keys) return;
    onfetched(keys);
    await focusOn('jwks');
  }
</script>

<div class="fetch stack">
  <div class="row">
    <button onclick={fetch}><Download size={16} />Fetch the keys</button>
    {#if task.busy}<Spinner label="Fetching…" />{/if}
  </div>
  <Problem error={task.error} />
</div>

<style>
  .fetch {
    margin-top: 6px;
  }
</style>
