<!-- @component What stands in for content that is not there: why, and what to do about it. -->
<script lang="ts">
  import type { Component, Snippet } from 'svelte';

  interface Props {
    icon: Component<{ size?: number }>;
    title: string;
    text?: string;
    children?: Snippet;
  }
  let { icon: Icon, title, text, children }: Props = $props();
</script>

<div class="empty stack">
  <span class="mark"><Icon size={24} /></span>
  <h2>{title}</h2>
  {#if text}<p class="muted">{text}</p>{/if}
  {#if children}<div class="row">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    align-items: center;
    gap: 6px;
    max-width: 400px;
    margin: auto;
    padding: 28px 12px;
    text-align: center;
  }
  .mark {
    display: flex;
    margin-bottom: 6px;
    padding: 12px;
    border-radius: 50%;
    background: var(--accent-soft);
    color: var(--accent);
  }
  .row {
    justify-content: center;
    margin-top: 8px;
  }
</style>
