<!-- @component A screen: its heading, its actions and its content. With `fill`, the content scrolls itself. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    subtitle?: string;
    width?: 'reading' | 'wide' | 'fill';
    actions?: Snippet;
    children: Snippet;
  }
  let { title, subtitle, width = 'reading', actions, children }: Props = $props();
</script>

<div class="page stack {width}">
  <header class="row">
    <div class="heading">
      <h1 tabindex="-1">{title}</h1>
      {#if subtitle}<p class="muted">{subtitle}</p>{/if}
    </div>
    {#if actions}<div class="row">{@render actions()}</div>{/if}
  </header>
  {@render children()}
</div>

<style>
  .page {
    gap: 16px;
    width: 100%;
    margin-inline: auto;
    padding: clamp(12px, 3cqw, 28px);
  }
  .reading {
    max-width: 900px;
  }
  .fill {
    flex: 1 0 460px;
    min-height: 0;
    gap: 12px;
    padding: clamp(12px, 2cqw, 20px);
  }
  .heading {
    flex: 1 1 180px;
    min-width: 0;
  }
</style>
