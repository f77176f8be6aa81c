<!-- @component A pasted link, and what is found out about it. -->
<script lang="ts">
  import CircleQuestionMark from '@lucide/svelte/icons/circle-question-mark';
  import ClipboardPaste from '@lucide/svelte/icons/clipboard-paste';
  import { detectProtocol, verifyLink } from '../../api/links';
  import type { LinkReport } from '../../api/types/link-report';
  import Empty from '../../components/Empty.svelte';
  import Field from '../../components/Field.svelte';
  import Notice from '../../components/Notice.svelte';
  import Problem from '../../components/Problem.svelte';
  import { announce } from '../../lib/toast.svelte';
  import About from './About.svelte';
  import Choice from './Choice.svelte';
  import Fields from './Fields.svelte';
  import Findings from './Findings.svelte';
  import { focusOn } from './focus';
  import { Live } from './live.svelte';
  import Panes from './Panes.svelte';
  import { tester } from './tester.svelte';

  const MAX_PASTE = 1_000_000;

  const live = new Live<[LinkReport, string] | 'nothing' | 'unknown'>();
  const report = $derived(Array.isArray(live.result) ? live.result[0] : undefined);
  const detected = $derived(tester.find(tester.detected)?.protocol);
  const choices = $derived<[string, string][]>([
    ['', detected ? `Detected: ${detected.title}` : 'Detect from the link'],
    ...tester.sheets.map(({ protocol }): [string, string] => [protocol.id, protocol.title]),
  ]);

  $effect(() => {
    const { text, verifying } = tester;
    const forms = tester.sheets.map((sheet) => sheet.form('Verify'));
    live.follow(async () => {
      tester.detected = (await detectProtocol(text)) ?? '';
      const form = forms.find(({ protocol }) => protocol === (verifying || tester.detected));
      if (!text.trim()) return 'nothing';
      return form ? verifyLink(text, form) : 'unknown';
    });
  });

  /** The link from EKP's own guide, as a portal that forgets to encode it would send it. */
  async function trySample() {
    tester.find('ekp-external')?.fill([
      ['authentication.key', 'mysecretkey'],
      ['salt', 'OqQ1uao='],
    ]);
    tester.verifying = '';
    tester.text =
      'https://lms.example.edu/ekp/servlet/ekp/authenticationTokenVerifier' +
      '?userId=joestudent&digest=vf1nZ7R2YSoso+g+BLLVog==';
    await focusOn('link');
  }

  /** Laying out that much text would stall the window before the core could refuse it. */
  function refuseTooLong(event: ClipboardEvent) {
    if ((event.clipboardData?.getData('text/plain').length ?? 0) <= MAX_PASTE) return;
    event.preventDefault();
    announce('That is over 1 MB, which no sign-on link is. Paste the link alone.', true);
  }
</script>

<svelte:document onpaste={refuseTooLong} />

<Panes busy={live.busy}>
  {#snippet entry()}
    <div data-field="link">
      <Field
        label="Link"
        hint="Line wraps and quotes do no harm. Put a form on the line under its address."
        placeholder="https://…"
        rows={6}
        mono
        bind:value={tester.text}
      />
    </div>
    <Choice label="Protocol" {choices} bind:value={tester.verifying} />
    {#if tester.sheet}
      {@const faults = report?.needs.map((field) => ({ field, empty: true, message: '' })) ?? []}
      <Fields sheet={tester.sheet} {faults} />
    {/if}
  {/snippet}

  <p class="unseen" role="status">
    {#if report}{report.verdict}. {report.message}{:else if live.result === 'unknown'}No protocol was
      recognised.{/if}
  </p>
  <Problem error={live.error} retry={live.error?.code === 'invalid' ? undefined : live.again} />
  {#if detected && tester.verifying && tester.verifying !== detected.id}
    <Notice>
      This link looks like another protocol’s: {detected.title}.
      {#snippet actions()}<button onclick={() => (tester.verifying = '')}>Check it as that</button>{/snippet}
    </Notice>
  {/if}
  {#if Array.isArray(live.result)}
    <Findings report={live.result[0]} shareable={live.result[1]} />
  {:else if live.result === 'unknown'}
    <Empty
      icon={CircleQuestionMark}
      title="Not a link of a known protocol"
      text="Check that the whole link was copied, with everything after the question mark. Or choose its protocol, to see what it lacks."
    />
  {:else if live.result}
    <Empty
      icon={ClipboardPaste}
      title="Paste a link that a server refuses"
      text="You get its protocol, each check and, where it can be proved, the sender’s mistake with a corrected link. Nothing is sent unless you ask."
    >
      <button onclick={trySample}>Try a broken link</button>
    </Empty>
  {/if}
  {#if tester.sheet}<About protocol={tester.sheet.protocol} />{/if}
</Panes>

<style>
  [data-field] :global(textarea) {
    word-break: break-all;
  }
</style>
