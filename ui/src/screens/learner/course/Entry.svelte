<!-- @component One item of a course: its title, a line about it, and its body. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import OpenButton from '../parts/OpenButton.svelte';

  interface Props {
    title: string;
    about?: string;
    url: string;
    /** Shown across from the title. */
    aside?: Snippet;
    children: Snippet;
  }
  let { title, about, url, aside, children }: Props = $props();
</script>

<article class="stack">
  <div class="top row">
    <div class="heading">
      <h2>{title}</h2>
      {#if about}<p class="muted small">{about}</p>{/if}
    </div>
    {@render aside?.()}
    <OpenButton {url} name={title} />
  </div>
  {@render children()}
</article>

<style>
  article {
    gap: 8px;
    padding: 12px 16px 14px;
  }
  .top {
    gap: 0 8px;
    margin-right: -8px;
  }
  .heading {
    flex: 1 1 170px;
    min-width: 0;
    overflow-wrap: anywhere;
  }
</style>
