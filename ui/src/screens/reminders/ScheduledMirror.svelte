<!-- @component Whether the watcher also keeps the mirror folder in step, and what it last skipped. -->
<script lang="ts">
  import { learnerApi } from '../../api/learner';
  import type { RemindersStatus, ScheduledMirror } from '../../api/types/reminders';
  import Notice from '../../components/Notice.svelte';
  import { app } from '../../lib/app.svelte';
  import { count, formatSize } from '../../lib/format';
  import { formatAge } from '../learner/dates';

  const LIMITS = [1e6, 10e6, 50e6, 200e6, 1e9];

  interface Props {
    profile: string;
    status: RemindersStatus;
    onchange: (mirror: ScheduledMirror) => void;
  }
  let { profile, status, onchange }: Props = $props();
  const { mirror, last_mirror: last } = $derived(status);
  const folder = $derived(learnerApi(profile).mirrorFolder());
</script>

<section class="card stack" aria-labelledby="mirror">
  <div>
    <h2 id="mirror">Course files</h2>
    <p class="muted folder">
      While reminders are on, new files can be fetched into {#await folder then path}{path}{/await}.
      <button class="link" onclick={() => app.go('files')}>Change the folder</button>
    </p>
  </div>
  <div class="choices row">
    <label class="check">
      <input type="checkbox" bind:checked={() => mirror.on, (on) => onchange({ ...mirror, on })} />
      Keep that folder up to date
    </label>
    <label class="row">
      Skip files over
      <select
        disabled={!mirror.on}
        bind:value={() => mirror.largest_file, (largest_file) => onchange({ ...mirror, largest_file })}
      >
        {#each LIMITS as bytes (bytes)}<option value={bytes}>
            {formatSize(bytes).replace('.0', '')}
          </option>{/each}
        <option value={null}>No limit</option>
      </select>
    </label>
  </div>
  {#if mirror.on && last?.failure}
    <Notice tone="warn">{last.failure}</Notice>
  {:else if mirror.on && last}
    <p class="muted">Last run {formatAge(last.at, Date.now())}: {count(last.downloaded, 'file')} fetched.</p>
    {#if last.skipped.length > 0}
      <details>
        <summary>{last.skipped.length} skipped</summary>
        <ul class="folder small">
          {#each last.skipped as line, place (place)}<li>{line}</li>{/each}
        </ul>
      </details>
    {/if}
  {/if}
</section>

<style>
  .folder {
    overflow-wrap: anywhere;
  }
  .choices {
    gap: 10px 24px;
  }
  ul {
    margin: 4px 0 0;
    padding-left: 18px;
  }
</style>
