<!-- @component Keeps a folder in step with the files of all courses. -->
<script lang="ts">
  import FolderSync from '@lucide/svelte/icons/folder-sync';
  import { onMount } from 'svelte';
  import { chooseFolder } from '../../../api/app';
  import Notice from '../../../components/Notice.svelte';
  import Problem from '../../../components/Problem.svelte';
  import Spinner from '../../../components/Spinner.svelte';
  import { count, formatSize } from '../../../lib/format';
  import { attempt } from '../../../lib/toast.svelte';
  import { getHome } from '../home.svelte';

  const { api, transfers } = getHome();
  const { mirroring } = transfers;
  const { progress, outcome } = $derived(transfers);

  onMount(() =>
    attempt(async () => {
      const remembered = await api.mirrorFolder();
      transfers.folder ||= remembered;
    }),
  );

  async function choose() {
    transfers.folder = (await chooseFolder('Choose a folder for your courses')) ?? transfers.folder;
  }

  function startOrCancel(event: Event) {
    event.preventDefault();
    if (mirroring.busy) mirroring.cancel();
    else void transfers.mirror();
  }
</script>

<form class="card stack" onsubmit={startOrCancel}>
  <div>
    <h2>Keep every course in a folder</h2>
    <p class="muted">A sync fetches only what has changed, and never overwrites a file that you edited.</p>
  </div>
  <div class="row">
    <input aria-label="Folder" spellcheck="false" disabled={mirroring.busy} bind:value={transfers.folder} />
    <button type="button" disabled={mirroring.busy} onclick={() => attempt(choose)}>Choose…</button>
    <button class={{ primary: !mirroring.busy }}>
      {#if mirroring.busy}Cancel{:else}<FolderSync size={16} />Sync now{/if}
    </button>
  </div>
  <Problem error={mirroring.error} />
  {#if mirroring.busy && progress?.total}
    <div>
      <progress aria-label="Files fetched" value={progress.done} max={progress.total}></progress>
      <p class="muted small clip">
        {progress.done} of {count(progress.total, 'file')} · {formatSize(progress.bytes)} · {progress.current}
      </p>
    </div>
  {:else if mirroring.busy}
    <Spinner label="Looking for changes…" />
  {:else if outcome === 'stopped'}
    <Notice>Stopped. The files that arrived are whole, and the next sync fetches the rest.</Notice>
  {:else if outcome}
    {@const { downloaded, bytes, unchanged, kept, left_out, unavailable } = outcome}
    {@const failed = outcome.failed.filter(({ withheld }) => !withheld)}
    <Notice tone={failed.length > 0 || unavailable.some((gap) => !gap.lasting) ? 'warn' : 'good'}>
      {downloaded > 0
        ? `Downloaded ${count(downloaded, 'file')} (${formatSize(bytes)}).`
        : 'Nothing was downloaded.'}
      {#if unchanged > 0}{count(unchanged, 'file was', 'files were')} up to date.{/if}
      {#if left_out.length > 0}{count(left_out.length, 'item was', 'items were')} left out.{/if}
      {#if unavailable.length > 0}{count(unavailable.length, 'listing')} could not be read.{/if}
      {#each kept as { path, beside } (path)}
        <p class="small">Your version of {path} was kept. The course’s is {beside}.</p>
      {/each}
      {#each failed as { path, reason } (path)}<p class="small">Not fetched: {path}. {reason}</p>{/each}
      {#snippet actions()}<button type="button" onclick={() => attempt(api.showMirror)}>
          Show the folder
        </button>{/snippet}
    </Notice>
  {/if}
</form>

<style>
  .row input {
    flex: 1 1 220px;
  }
  progress {
    width: 100%;
  }
</style>
