<script lang="ts">
  import Dialog from '../components/Dialog.svelte';
  import { asking } from '../lib/confirm.svelte';
</script>

{#if asking.open}
  {@const { title, text, action, danger, answer } = asking.open}
  <Dialog {title} onclose={() => answer(false)} onsubmit={() => answer(true)}>
    <p>{text}</p>
    {#snippet actions()}<button class={danger ? 'danger' : 'primary'}>{action}</button>{/snippet}
  </Dialog>
{/if}
