<script lang="ts">
  import { bugReport } from '../api/app';
  import { copy } from '../lib/toast.svelte';
</script>

<button onclick={() => copy(bugReport(), 'Copied. Paste it into your report.')}>
  Copy details for a bug report
</button>
