<script lang="ts">
  import Bookmark from '@lucide/svelte/icons/bookmark';
  import { linkProtocols, watchDrops } from '../../api/links';
  import Page from '../../components/Page.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import Tabs from '../../components/Tabs.svelte';
  import { Task } from '../../lib/task.svelte';
  import Build from './Build.svelte';
  import SettingsDialog from './SettingsDialog.svelte';
  import { MODES } from './sheet.svelte';
  import { tester } from './tester.svelte';
  import Verify from './Verify.svelte';

  const loading = new Task();
  const load = () => loading.run(async () => tester.start(await linkProtocols()));
  if (tester.sheets.Verify.length === 0) void load();
  let managing = $state(false);

  $effect(() => {
    let isOnShow = true;
    void watchDrops((path) => isOnShow && void tester.open(path));
    return () => (isOnShow = false);
  });
</script>

<Page title="Link tester" width="fill">
  {#snippet actions()}
    <button onclick={() => (managing = true)}><Bookmark size={16} />Saved settings…</button>
  {/snippet}
  {#if tester.sheets.Verify.length > 0}
    <Tabs label="What to do with a link" tabs={MODES} bind:chosen={tester.mode}>
      {#if tester.mode === 'Verify'}<Verify />{:else if tester.sheet}<Build sheet={tester.sheet} />{/if}
    </Tabs>
  {:else if loading.error}
    <Problem error={loading.error} retry={load} />
  {:else}
    <Spinner label="Loading…" />
  {/if}
</Page>

{#if managing}<SettingsDialog onclose={() => (managing = false)} />{/if}
