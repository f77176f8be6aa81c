<!-- @component Opens something's own page in Brightspace. -->
<script lang="ts">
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
  <!-- Every row has one, and plain markup is much quicker to build than an icon component. -->
  <svg width="15" height="15" viewBox="0 0 15 15" aria-hidden="true">
    <path d="M9.5 2H13v3.5M13 2 6.5 8.5M11.5 8.5V12a1 1 0 0 1-1 1H3a1 1 0 0 1-1-1V4.5a1 1 0 0 1 1-1h3.5" />
  </svg>
</button>

<style>
  svg {
    fill: none;
    stroke: currentcolor;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
</style>
