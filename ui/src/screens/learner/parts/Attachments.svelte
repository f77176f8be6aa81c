<script lang="ts">
  import type { RemoteFile } from '../../../api/types/learner';
  import Download from './Download.svelte';

  let { files }: { files: RemoteFile[] } = $props();
</script>

{#if files.length > 0}
  <div class="row">
    {#each files as file (file.route)}<Download {file} />{/each}
  </div>
{/if}
