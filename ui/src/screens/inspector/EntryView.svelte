<!-- @component One entry in full: what happened, what was signed, and what it all means. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { historyEntry } from '../../api/history';
  import type { Entry, Field } from '../../api/types/history';
  import Headers from '../../components/Headers.svelte';
  import Notice from '../../components/Notice.svelte';
  import Problem from '../../components/Problem.svelte';
  import Status from '../../components/Status.svelte';
  import { formatDuration, formatSize } from '../../lib/format';
  import { Task } from '../../lib/task.svelte';
  import EntryActions from './EntryActions.svelte';
  import { history } from './history.svelte';
  import Timeline from './Timeline.svelte';
  import { formatTime } from './words';

  let { id }: { id: number } = $props();
  let entry = $state.raw<Entry>();
  const loading = new Task();

  // It is read again as the history grows, since its timeline may have grown too.
  $effect(() => {
    const [wanted] = [id, history.entries];
    void untrack(() => loading.run(() => historyEntry(wanted))).then((read) => (entry = read ?? entry));
  });
</script>

{#snippet fields(title: string, list: Field[])}
  {#if list.length > 0}
    <section aria-label={title}>
      <h3>{title}</h3>
      <table>
        <tbody>
          {#each list as { name, value, meaning }, index (index)}
            <tr>
              <th scope="row" class="mono">{name}</th>
              <td>
                <code>{value}</code>
                <p class="muted small">{meaning}</p>
              </td>
            </tr>
          {/each}
        </tbody>
      </table>
    </section>
  {/if}
{/snippet}

<Problem error={loading.error} />
{#if entry}
  {@const { record, explanation, timeline } = entry}
  {#if record.kind === 'exchange'}
    <div class="stack head">
      <h2 class="mono">{record.method} {record.url.split('?')[0]}</h2>
      <p class="row">
        <Status status={record.status} />
        <span class="muted small">
          {formatTime(record.started)} · {formatDuration(record.duration)} · {formatSize(record.size)}
        </span>
      </p>
    </div>
    <EntryActions {entry} exchange={record} />
    {#if record.problem}<Notice tone="bad">{record.problem}</Notice>{/if}
  {:else}
    <div class="stack head">
      <h2>Step {record.number}: {record.title}</h2>
      <p class="muted small">{formatTime(record.started)}</p>
    </div>
    <Notice tone={record.failed ? 'bad' : 'info'}>{record.detail}</Notice>
  {/if}

  {#if explanation.notes.length > 0}
    <Notice>
      {#each explanation.notes as note (note)}<p class="note">{note}</p>{/each}
    </Notice>
  {/if}
  {#if timeline.length > 1}<Timeline {timeline} current={entry.id} />{/if}

  {#if explanation.base.length > 0}
    <section aria-label="Base string">
      <h3>Base string</h3>
      <pre>{explanation.base.map((part) => part.value).join('&')}</pre>
      <dl class="parts">
        {#each explanation.base as { name, value, meaning } (name)}
          <div>
            <dt class="small">{name}</dt>
            <dd><code>{value}</code></dd>
            <dd class="muted small">{meaning}</dd>
          </div>
        {/each}
      </dl>
    </section>
  {/if}
  {@render fields('Parameters', explanation.parameters)}
  {@render fields('Rate limit', explanation.limits)}

  {#if record.kind === 'exchange'}
    <details>
      <summary>Request</summary>
      <div class="stack">
        <pre>{record.url}</pre>
        <Headers headers={record.request_headers} />
        {#if record.request_body}<pre>{record.request_body}</pre>{/if}
        {#if record.attachment}<p>Attached: <code>{record.attachment}</code></p>{/if}
      </div>
    </details>
    {#if record.status !== null}
      <details open={record.status >= 400}>
        <summary>Response</summary>
        <div class="stack">
          {#if record.response_body}<pre>{record.response_body}</pre>{/if}
          {#if new Blob([record.response_body ?? '']).size < record.size}
            <p class="muted small">The history keeps only the start of a body, and only text.</p>
          {/if}
          <Headers headers={record.response_headers} />
        </div>
      </details>
    {/if}
  {:else if record.url}
    <section aria-label="Address">
      <h3>Address</h3>
      <pre>{record.url}</pre>
    </section>
  {/if}
{/if}

<style>
  .head {
    gap: 4px;
  }
  h2.mono {
    font-size: 13.5px;
  }
  h3 {
    margin-bottom: 6px;
  }
  th {
    width: 1%;
    white-space: nowrap;
  }
  .note {
    overflow-wrap: anywhere;
  }
  .parts {
    display: flex;
    flex-wrap: wrap;
    gap: 8px 14px;
    margin-top: 8px;
  }
  .parts div {
    padding-left: 8px;
    border-left: 2px solid var(--accent);
  }
  dt {
    font-weight: 600;
  }
  details .stack {
    margin-top: 6px;
  }
</style>
