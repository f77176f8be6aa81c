<!-- @component Text in which the core has spelled out invisible characters, with those made to stand out. -->
<script lang="ts">
  import { shorten } from './text';

  let { text }: { text: string } = $props();
  const pieces = $derived(shorten(text).split(/(␣|⟨(?:LF|CR|TAB|U\+[0-9A-F]+)⟩)/));
</script>

<code>
  {#each pieces as piece, index (index)}{#if index % 2}<mark>{piece}</mark>{:else}{piece}{/if}{/each}
</code>

<style>
  code {
    white-space: pre-wrap;
    word-break: break-all;
  }
  mark {
    border-radius: 3px;
    background: var(--warn-soft);
    color: var(--warn);
  }
</style>
