<!-- @component A paste, and what is found out about its links. -->
<script lang="ts">
  import CircleQuestionMark from '@lucide/svelte/icons/circle-question-mark';
  import ClipboardPaste from '@lucide/svelte/icons/clipboard-paste';
  import { detectProtocols, launchExample, verifyLinks } from '../../api/links';
  import type { VerifiedPaste } from '../../api/types/link-report';
  import Empty from '../../components/Empty.svelte';
  import Notice from '../../components/Notice.svelte';
  import Problem from '../../components/Problem.svelte';
  import { attempt } from '../../lib/toast.svelte';
  import About from './About.svelte';
  import Choice from './Choice.svelte';
  import Fields from './Fields.svelte';
  import Findings from './Findings.svelte';
  import { focusOn } from './focus';
  import LinkList from './LinkList.svelte';
  import { Live } from './live.svelte';
  import Panes from './Panes.svelte';
  import PasteBox from './PasteBox.svelte';
  import { tester } from './tester.svelte';

  const live = new Live<VerifiedPaste | 'nothing'>();
  const verified = $derived(live.result === 'nothing' ? undefined : live.result);
  const report = $derived(verified?.link.report);
  const detected = $derived(tester.find(tester.detected)?.protocol);
  const choices = $derived<[string, string][]>([
    ['', detected ? `Detected: ${detected.title}` : 'Detect from the link'],
    ...tester.sheets.Verify.map(({ protocol }): [string, string] => [protocol.id, protocol.title]),
  ]);
  const sheet = $derived(tester.sheet);

  $effect(() => {
    const { text, file, verifying, chosen } = tester;
    const source = file ? 'opened_file' : { text };
    const forms = tester.verifySheets.map((sheet) => sheet.form('Verify'));
    live.follow(async () => {
      // Known before verifying, so that a field which is refused stays on show to be mended.
      const protocols = await detectProtocols(source);
      if (!protocols.includes(tester.detected)) tester.detected = protocols[0] ?? '';
      if (!file && !text.trim()) return 'nothing';
      const result = await verifyLinks(source, verifying || null, forms, chosen);
      const { protocol } = result.link.report;
      if (protocol && protocols.includes(protocol)) tester.detected = protocol;
      return result;
    });
  });

  /** Filling in one link's fields may make it valid, which must not take its form away. */
  function keepChoice() {
    if (verified && verified.rows.length > 1) tester.chosen = verified.chosen;
  }

  /** The link from EKP's own guide, as a portal that forgets to encode it would send it. */
  async function tryBrokenLink() {
    const mark = 'https://lms.example.edu/ekp/servlet/ekp/authenticationTokenVerifier';
    const values = Object.entries({ 'authentication.key': 'mysecretkey', salt: 'OqQ1uao=' });
    tester.pasteSample(
      'ekp-external',
      `${mark}?userId=joestudent&digest=vf1nZ7R2YSoso+g+BLLVog==`,
      values,
      mark,
    );
    await focusOn('link');
  }

  async function tryLaunch() {
    const [text, values] = await launchExample();
    tester.pasteSample('lti13', text, values, '/lti13/tool/launch');
    await focusOn('link');
  }
</script>

<Panes busy={live.busy}>
  {#snippet entry()}
    <PasteBox />
    <Choice label="Protocol" {choices} bind:value={tester.verifying} />
    {#if sheet}
      {@const faults = report?.needs.map((field) => ({ field, empty: true, message: '' })) ?? []}
      {#if sheet === tester.sample}
        <p class="muted small">These values came with this link. Your own are kept for other links.</p>
      {/if}
      <div class="stack" onfocusin={keepChoice}><Fields {sheet} {faults} /></div>
    {/if}
  {/snippet}

  <p class="unseen" role="status">
    {#if verified && report}{verified.summary} {report.verdict}. {report.message}{/if}
  </p>
  <Problem error={live.error} retry={live.error?.code === 'invalid' ? undefined : live.again} />
  {#if detected && tester.verifying && tester.verifying !== detected.id}
    <Notice>
      This link looks like another protocol’s: {detected.title}.
      {#snippet actions()}<button onclick={() => (tester.verifying = '')}>Check it as that</button>{/snippet}
    </Notice>
  {/if}
  {#if verified && report}
    {#if verified.rows.length > 1}
      <LinkList {verified} />
    {:else if verified.summary}
      <p class="muted small">{verified.summary}</p>
    {/if}
    {#if report.protocol}
      <Findings examined={verified.link} shareable={verified.shareable} />
    {:else}
      <Empty icon={CircleQuestionMark} title="Not a link of a known protocol" text={report.message} />
    {/if}
  {:else if live.result}
    <Empty
      icon={ClipboardPaste}
      title="Paste a link that a server refuses"
      text="You get its protocol, each check and, where it can be proved, the sender’s mistake with a corrected link. Nothing is sent unless you ask."
    >
      <button onclick={tryBrokenLink}>Try a broken link</button>
      <button onclick={() => attempt(tryLaunch)}>Try an LTI 1.3 launch</button>
    </Empty>
  {/if}
  {#if sheet}<About protocol={sheet.protocol} />{/if}
</Panes>
