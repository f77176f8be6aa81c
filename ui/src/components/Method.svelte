<script lang="ts">
  import { isWrite } from '../lib/writes';

  let { method }: { method: string } = $props();
  const tone = $derived(method === 'DELETE' ? 'bad' : isWrite(method) ? 'warn' : 'good');
</script>

<span class="toned {tone}">{method}</span>

<style>
  span {
    flex: none;
    min-width: 42px;
    font: 700 11px var(--mono);
  }
</style>
