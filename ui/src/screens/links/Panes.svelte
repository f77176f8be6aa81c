<!-- @component What is entered, beside what comes of it. Each scrolls by itself while there is room for both. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  let { busy, entry, children }: { busy: boolean; entry: Snippet; children: Snippet } = $props();
</script>

<div class="panes">
  <section class="entry stack" aria-label="Fields">{@render entry()}</section>
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (it scrolls, so the keyboard must reach it) -->
  <section class="result stack" aria-label="Result" aria-busy={busy} tabindex="0">
    {@render children()}
  </section>
</div>

<style>
  .panes {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 16px;
  }
  section {
    position: relative;
    outline-offset: -2px;
  }
  .result {
    padding-bottom: 12px;
    border-radius: 10px;
  }
  /* Not a container query: WebKit measures a container without regard to the zoom. */
  @media (min-width: 740px) {
    .panes {
      flex: 1 1 0;
      grid-template: minmax(0, 1fr) / clamp(290px, 40%, 480px) minmax(0, 1fr);
      gap: 8px;
      min-height: 0;
    }
    section {
      overflow-y: auto;
    }
    .entry {
      margin-left: -3px;
      padding: 0 12px 12px 3px;
    }
    .result {
      margin-right: -12px;
      padding-right: 12px;
    }
  }
</style>
