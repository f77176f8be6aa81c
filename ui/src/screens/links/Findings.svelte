<!-- @component A report: the verdict, the proven mistake, each check, and the link taken apart. -->
<script lang="ts">
  import type { ExaminedLink } from '../../api/types/link-report';
  import type { LinkRequest } from '../../api/types/links';
  import { copy } from '../../lib/toast.svelte';
  import Checks from './Checks.svelte';
  import { focusOn } from './focus';
  import LinkBox from './LinkBox.svelte';
  import Parameters from './Parameters.svelte';
  import { tester } from './tester.svelte';
  import { linkText, shorten } from './text';
  import { VERDICTS } from './verdicts';
  import Working from './Working.svelte';

  let { examined, shareable }: { examined: ExaminedLink; shareable: string } = $props();
  const report = $derived(examined.report);
  const verdict = $derived(VERDICTS[report.verdict]);
  const diagnosis = $derived(report.diagnosis);
  /** A link that was damaged on its way was signed rightly, so the sender's working adds nothing. */
  const theirs = $derived(
    diagnosis && JSON.stringify(diagnosis.steps) !== JSON.stringify(report.steps) ? diagnosis.steps : [],
  );

  function verify(link: LinkRequest) {
    tester.paste(linkText(link));
    void focusOn('link');
  }
</script>

<div class="verdict row {verdict.tone}">
  <div class="summary">
    <span class="toned"><verdict.icon size={24} /></span>
    <div class="grow">
      <h2 class="toned">{verdict.word}</h2>
      <p>{shorten(report.message)}</p>
      {#if examined.format}<p class="small">Read as {examined.format}.</p>{/if}
    </div>
  </div>
  <button onclick={() => copy(shareable, 'The report is copied, without secrets or a usable signature.')}>
    Copy report
  </button>
</div>

{#if diagnosis}
  <div class="diagnosis card stack">
    <div class="row">
      <h2>What went wrong</h2>
      {#each examined.causes as cause (cause)}<span class="badge {verdict.tone}">{cause}</span>{/each}
    </div>
    <p>{shorten(diagnosis.explanation)}</p>
    {#if diagnosis.corrected}
      <h3>Corrected link</h3>
      <LinkBox link={diagnosis.corrected} parameters={report.parameters} {verify} />
    {/if}
  </div>
{/if}

{#if report.checks.length > 0}
  <div class="given card stack">
    <h2>Checks</h2>
    <Checks checks={report.checks} />
    {#if report.link}
      <h3>{report.kind}, as given</h3>
      <LinkBox link={report.link} parameters={report.parameters} />
    {/if}
  </div>
{/if}
<Parameters
  title={report.protocol === 'lti13' ? 'Parameters and claims' : undefined}
  parameters={report.parameters}
/>
<Working title="The sender’s working" steps={theirs} against={report.steps} />
<Working title={theirs.length > 0 ? 'The right working' : 'Working'} steps={report.steps} />

<style>
  .verdict {
    padding: 12px 16px;
    border-radius: 10px;
    background: var(--tone-soft);
  }
  .summary {
    display: flex;
    flex: 1 1 240px;
    gap: 12px;
    min-width: 0;
  }
  .verdict h2 {
    font-size: 17px;
  }
  h3 {
    margin-bottom: -6px;
  }
</style>
