<!-- @component Opens a mirrored file, or shows it in its folder. With `compact`, it omits the name. -->
<script lang="ts">
  import FileCheck from '@lucide/svelte/icons/file-check';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import type { MirroredFile, RemoteFile } from '../../../api/types/learner';
  import { getHome } from '../home.svelte';

  let { file, local, compact }: { file: RemoteFile; local: MirroredFile; compact?: boolean } = $props();
  const { transfers } = getHome();
  const Icon = $derived(local.opens ? FileCheck : FolderOpen);
  const label = $derived(local.opens ? `Open ${file.name}` : `Show in its folder: ${file.name}`);
  const note = $derived(local.outdated ? 'Older copy on this computer' : 'On this computer');
</script>

{#if compact}<span class="muted small">{note}</span>{/if}
<button
  class={{ icon: compact }}
  aria-label={compact ? label : `${label} ${note}`}
  title={local.opens ? label : 'It may be a program, so it is only shown in its folder'}
  onclick={() => transfers.open(file.route)}
>
  <span class="mark"><Icon size={15} /></span>
  {#if !compact}
    <span class="clip">{file.name}</span>
    <span class="muted small">{note}</span>
  {/if}
</button>

<style>
  .small {
    flex: none;
  }
  .mark {
    display: flex;
    color: var(--accent);
  }
  button {
    min-width: 0;
    font-weight: normal;
  }
</style>
