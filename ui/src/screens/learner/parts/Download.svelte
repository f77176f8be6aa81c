<!-- @component Downloads a file, shows how far that has come, and cancels it; or opens its mirrored copy. With `compact`, it omits the name. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Download from '@lucide/svelte/icons/download';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import X from '@lucide/svelte/icons/x';
  import type { RemoteFile } from '../../../api/types/learner';
  import { formatSize } from '../../../lib/format';
  import { attempt } from '../../../lib/toast.svelte';
  import LocalFile from '../files/LocalFile.svelte';
  import { getHome } from '../home.svelte';

  let { file, compact }: { file: RemoteFile; compact?: boolean } = $props();
  const home = getHome();
  const { api, transfers } = home;
  const local = $derived(transfers.local[file.route]);
  const running = $derived(transfers.running.get(file.route));
  const saved = $derived(transfers.saved.has(file.route));
  const Icon = $derived(running ? X : saved ? Check : Download);
  const label = $derived(`${running ? 'Cancel downloading' : 'Download'} ${file.name}`);
  const note = $derived.by(() => {
    if (running?.total) return `${Math.floor((100 * running.bytes) / running.total)}%`;
    if (running) return formatSize(running.bytes);
    return saved ? 'Saved' : file.size !== null && formatSize(file.size);
  });
  $effect(() => {
    void home.revision;
    void transfers.look();
  });
</script>

<span class={['download', { compact }]}>
  {#if local}<LocalFile {file} {local} {compact} />{/if}
  {#if !local || local.outdated}
    {#if compact && note}<span class="muted small">{note}</span>{/if}
    <button
      class={{ icon: compact }}
      aria-label={note && !compact ? `${label} ${note}` : label}
      title={label}
      onclick={() => (running ? running.cancel() : transfers.download(file))}
    >
      <Icon size={15} />
      {#if !compact}
        <span class="clip">{file.name}</span>
        {#if note}<span class="muted small">{note}</span>{/if}
      {/if}
    </button>
  {/if}
  {#if saved}
    <button
      class="icon"
      aria-label="Show the downloads folder"
      title="Show the downloads folder"
      onclick={() => attempt(api.showDownloads)}
    >
      <FolderOpen size={15} />
    </button>
  {/if}
</span>

<style>
  .download {
    display: inline-flex;
    align-items: center;
    gap: 2px;
    max-width: 100%;
  }
  .compact,
  .small {
    flex: none;
  }
  button {
    min-width: 0;
    font-weight: normal;
  }
</style>
