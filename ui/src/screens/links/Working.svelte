<!-- @component How a signature is made, step by step, with the exact bytes. -->
<script lang="ts">
  import type { Segment, Step } from '../../api/types/links';
  import { count } from '../../lib/format';
  import Spelled from './Spelled.svelte';
  import { shorten } from './text';

  /** More bytes than this are folded away. */
  const LONG = 64;

  interface Props {
    title: string;
    steps: Step[];
    /** Another working. What it lacks is marked. */
    against?: Step[];
  }
  let { title, steps, against }: Props = $props();

  const key = ({ label, text, bytes }: Segment) => `${label} ${text} ${bytes}`;
  const others = $derived(
    against && new Set(against.flatMap((step) => [step.title, ...step.segments.map(key)])),
  );
</script>

{#snippet mark(what: string)}
  {#if others && !others.has(what)}<span class="badge bad">differs</span>{/if}
{/snippet}

{#if steps.length > 0}
  <div class="working card stack">
    <h2>{title}</h2>
    <ol class="plain stack">
      {#each steps as step, number (number)}
        <li>
          <span class="number" aria-hidden="true">{number + 1}</span>
          <h3>{step.title} {@render mark(step.title)}</h3>
          <dl>
            {#each step.segments as segment, index (index)}
              {@const { label, text, bytes, kind } = segment}
              <dt class="muted small">{shorten(label)}</dt>
              <dd class={kind}>
                {#if text}<Spelled {text} />{:else}<i class="muted">empty</i>{/if}
                {@render mark(key(segment))}
                {#if bytes && bytes.length > LONG * 3}
                  <details class="muted small">
                    <summary>{count((bytes.length + 1) / 3, 'byte')}</summary>
                    <p class="bytes mono">{shorten(bytes)}</p>
                  </details>
                {:else if bytes}
                  <p class="bytes mono muted"><span class="unseen">Bytes:</span> {bytes}</p>
                {/if}
              </dd>
            {/each}
          </dl>
        </li>
      {/each}
    </ol>
  </div>
{/if}

<style>
  li {
    display: grid;
    grid-template-columns: 22px minmax(0, 1fr);
    gap: 6px 10px;
  }
  .number {
    align-self: start;
    border-radius: 50%;
    background: var(--accent-soft);
    color: var(--accent);
    font-size: 12.5px;
    font-weight: 600;
    line-height: 22px;
    text-align: center;
  }
  h3 {
    padding-top: 1px;
  }
  dl {
    display: grid;
    grid-column: 2;
    grid-template-columns: 104px minmax(0, 1fr);
    align-items: baseline;
    gap: 6px 12px;
  }
  .signature {
    color: var(--violet);
    font-weight: 600;
  }
  .bytes {
    font-size: 11.5px;
  }
  summary {
    min-height: 24px;
  }
  @media (max-width: 1000px) {
    dl {
      display: block;
    }
    dd + dt {
      margin-top: 6px;
    }
  }
</style>
