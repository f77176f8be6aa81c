<script lang="ts">
  import { chooseSavePath } from '../../api/app';
  import { exportHar } from '../../api/history';
  import type { Summary } from '../../api/types/history';
  import Dialog from '../../components/Dialog.svelte';
  import Problem from '../../components/Problem.svelte';
  import { count } from '../../lib/format';
  import { Task } from '../../lib/task.svelte';
  import { announce } from '../../lib/toast.svelte';

  let { entries, onclose }: { entries: Summary[]; onclose: () => void } = $props();
  const ids = $derived(entries.filter((entry) => entry.method).map((entry) => entry.id));
  let withSignatures = $state(false);
  const task = new Task();

  const save = () =>
    task.run(async () => {
      const path = await chooseSavePath('Export as HAR', 'valence.har');
      if (!path) return;
      await exportHar(ids, withSignatures, path);
      announce(`Saved ${path}.`);
      onclose();
    });
</script>

<Dialog title="Export {count(ids.length, 'request')} as HAR" {onclose} onsubmit={save}>
  <p>The file never holds a key or token. It does hold what the server answered, which may be personal.</p>
  <label class="check"><input type="checkbox" bind:checked={withSignatures} />Keep the signatures</label>
  <p class="muted small">
    With them, anyone who has the file can repeat these calls for a few minutes after they were made.
  </p>
  <Problem error={task.error} />
  {#snippet actions()}<button class="primary" disabled={task.busy}>Choose where to save…</button>{/snippet}
</Dialog>
