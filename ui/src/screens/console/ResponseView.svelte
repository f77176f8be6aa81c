<script lang="ts">
  import FileCheck from '@lucide/svelte/icons/file-check';
  import FileDigit from '@lucide/svelte/icons/file-digit';
  import FileMinus from '@lucide/svelte/icons/file-minus';
  import Send from '@lucide/svelte/icons/send';
  import { chooseSavePath } from '../../api/app';
  import { bodyText, saveBody } from '../../api/console';
  import { historyOfCall } from '../../api/history';
  import type { Answer } from '../../api/types/window';
  import Empty from '../../components/Empty.svelte';
  import Headers from '../../components/Headers.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import Status from '../../components/Status.svelte';
  import Tabs from '../../components/Tabs.svelte';
  import { app } from '../../lib/app.svelte';
  import { count, formatDuration, formatSize } from '../../lib/format';
  import { MODIFIER } from '../../lib/keys';
  import { announce, attempt, copy } from '../../lib/toast.svelte';
  import BodyViewer from './BodyViewer.svelte';
  import { bench } from './state.svelte';

  const TABS = ['Response', 'Headers'] as const;
  let tab = $state<(typeof TABS)[number]>('Response');

  const inspect = (call: string) => attempt(async () => app.inspect((await historyOfCall(call)).at(-1)?.id));

  /** In a small window the reply would arrive below the fold. */
  function reveal(section: HTMLElement) {
    if (bench.answer ?? bench.sending.error) section.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }

  const save = ({ reply, is_json }: Answer) =>
    attempt(async () => {
      const path = await chooseSavePath(
        'Save the response',
        reply.file_name ?? (is_json ? 'response.json' : 'response'),
      );
      if (!path) return;
      await saveBody(path);
      announce(`Saved ${path}.`);
    });
</script>

<section class="card stack" aria-label="Response" {@attach reveal}>
  <div class="row summary" class:unseen={!bench.answer}>
    <p class="row grow" role="status">
      {#if bench.answer}
        {@const { status, duration, size, paged } = bench.answer.reply}
        <Status {status} />
        <span class="muted small">
          {formatDuration(duration)} · {formatSize(size)}
          {#if paged}· {count(paged[1], 'item')} from {count(paged[0], 'page')}{/if}
        </span>
      {/if}
    </p>
    {#if bench.answer}
      {@const answer = bench.answer}
      {#if answer.rows > 0}<button class="quiet small" onclick={() => copy(bodyText())}>Copy</button>{/if}
      {#if answer.reply.size > 0 && !answer.savedTo}
        <button class="quiet small" onclick={() => save(answer)}>Save as…</button>
      {/if}
      <button class="small" onclick={() => inspect(answer.reply.call)}>Inspect</button>
    {/if}
  </div>
  {#if bench.answer}
    {@const { reply, rows, is_json, savedTo } = bench.answer}
    <Problem error={reply.problem} />
    <Tabs
      label="Parts of the response"
      tabs={TABS}
      counts={{ Headers: reply.headers.length }}
      bind:chosen={tab}
    >
      {#if tab === 'Headers' && reply.paged}
        <p class="muted">Each page has its own headers. Choose Inspect to see them.</p>
      {:else if tab === 'Headers'}
        <Headers headers={reply.headers} />
      {:else if savedTo}
        <Empty icon={FileCheck} title="Saved to a file" text={savedTo} />
      {:else if rows > 0}
        <BodyViewer isJson={is_json} />
      {:else if reply.size > 0}
        <Empty
          icon={FileDigit}
          title="The body is binary"
          text="{reply.file_name ?? 'It'} is not text. Save it to open it."
        />
      {:else}
        <Empty icon={FileMinus} title="The response has no body" />
      {/if}
    </Tabs>
  {:else if bench.sending.busy}
    <div class="row waiting">
      <Spinner label="Sending…" />
      {#if bench.arrived?.kind === 'bytes'}
        <span class="muted">{formatSize(bench.arrived.size)}</span>
      {:else if bench.arrived}
        {@const { items, pages } = bench.arrived}
        <span class="muted">{count(items, 'item')} from {count(pages, 'page')} so far</span>
      {/if}
      <button onclick={() => bench.sending.cancel()}>Cancel</button>
    </div>
  {:else if bench.sending.error}
    <Problem error={bench.sending.error} />
  {:else}
    <Empty
      icon={Send}
      title="No response yet"
      text="Pick a route or type a path, then press {MODIFIER}Enter."
    />
  {/if}
</section>

<style>
  section {
    position: relative;
    flex: 1;
    gap: 8px;
    padding: 10px 12px;
  }
  .summary {
    scroll-margin-bottom: 120px;
    gap: 4px;
  }
  .summary p {
    flex-basis: 150px;
  }
  .waiting {
    gap: 14px;
    margin: auto;
  }
</style>
