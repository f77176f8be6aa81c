<script lang="ts">
  import { announce, attempt, toast } from '../lib/toast.svelte';

  const undo = () =>
    attempt(async () => {
      await toast.undo?.();
      announce('Undone.');
    });
</script>

<div class="place" role="status">
  {#if toast.text}
    <div class={['toast', { failed: toast.failed }]}>
      {toast.text}
      {#if toast.undo}<button onclick={undo}>Undo</button>{/if}
      {#if toast.failed || toast.undo}<button onclick={() => (toast.text = '')}>Dismiss</button>{/if}
    </div>
  {/if}
</div>

<style>
  .place {
    position: fixed;
    inset: auto 12px 20px;
    display: flex;
    justify-content: center;
    pointer-events: none;
  }
  .toast {
    display: flex;
    align-items: center;
    gap: 12px;
    max-width: 640px;
    padding: 9px 16px;
    border-radius: 10px;
    background: var(--text);
    box-shadow: var(--shadow);
    color: var(--page);
    overflow-wrap: anywhere;
  }
  .failed {
    border: 1px solid var(--bad);
    background: var(--bad-soft);
    color: var(--text);
    pointer-events: auto;
  }
  button {
    flex: none;
    color: var(--text);
    pointer-events: auto;
  }
</style>
