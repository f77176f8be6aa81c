<!-- @component Opens something's own page in Brightspace. -->
<script lang="ts">
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import { getHome } from '../home.svelte';

  let { url, name }: { url: string; name: string } = $props();
  const home = getHome();
</script>

<button
  class="icon"
  aria-label="Open in Brightspace: {name}"
  title="Open in Brightspace"
  onclick={() => home.openInBrowser(url)}
>
  <ExternalLink size={15} />
</button>
