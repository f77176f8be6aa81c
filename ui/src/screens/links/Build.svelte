<!-- @component A form whose link and working follow what is typed. -->
<script lang="ts">
  import PencilLine from '@lucide/svelte/icons/pencil-line';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import { untrack } from 'svelte';
  import { buildLink, detectProtocols, linkExample } from '../../api/links';
  import type { LinkRequest } from '../../api/types/links';
  import Empty from '../../components/Empty.svelte';
  import Problem from '../../components/Problem.svelte';
  import { attempt } from '../../lib/toast.svelte';
  import About from './About.svelte';
  import Checks from './Checks.svelte';
  import Choice from './Choice.svelte';
  import Fields from './Fields.svelte';
  import { focusOn } from './focus';
  import LinkBox from './LinkBox.svelte';
  import Panes from './Panes.svelte';
  import Parameters from './Parameters.svelte';
  import type { Sheet } from './sheet.svelte';
  import { tester } from './tester.svelte';
  import { linkText } from './text';
  import Working from './Working.svelte';

  let { sheet }: { sheet: Sheet } = $props();
  const live = tester.built;
  const draft = $derived(live.result);
  const choices = $derived(
    tester.sheets.Build.map(({ protocol }): [string, string] => [protocol.id, protocol.title]),
  );

  $effect(() => {
    const form = sheet.form('Build');
    // On coming back, a link that was sent stays as it was, so that it can be replayed.
    const wasSent = untrack(() => draft?.state === 'built' && tester.answers.has(linkText(draft.link)));
    if (wasSent && tester.builtFrom === JSON.stringify(form)) return;
    tester.builtFrom = JSON.stringify(form);
    live.follow(() => buildLink(form));
  });

  async function loadExample() {
    const target = sheet;
    const values = await linkExample(target.protocol.id);
    // Which of the protocol's links is being built stays as it was chosen.
    const { step } = target.values;
    tester.builtFrom = '';
    target.fill(step ? [...values, ['step', step]] : values);
  }

  /** Hands the link over with the values that check it. Those entered under Verify stay as they are. */
  async function verify(link: LinkRequest) {
    const [text, { id }] = [linkText(link), sheet.protocol];
    const [detected] = await detectProtocols({ text });
    // The link holds its own address, which can then be changed like any other part of it.
    const values = sheet.form('Verify').values.filter(([name]) => name !== 'url');
    const address = link.url.split('?')[0] || text;
    tester.pasteSample(id, text, values, address, sheet.settings);
    if (detected !== id) tester.verifying = id;
    await focusOn('link');
  }
</script>

<Panes busy={live.busy}>
  {#snippet entry()}
    <Choice label="Protocol" {choices} bind:value={tester.building} />
    <div class="row">
      <button onclick={() => attempt(loadExample)}>Load example</button>
      <button class="quiet" onclick={() => sheet.fill([])}>Clear</button>
    </div>
    <Fields {sheet} faults={draft?.state === 'blocked' ? [draft] : []} />
  {/snippet}

  <p class="unseen" role="status">{draft?.state === 'built' ? 'The link is ready.' : draft?.message}</p>
  <Problem error={live.error} retry={live.again} />
  {#if draft?.state === 'built'}
    <div class="card stack">
      <div class="row">
        <h2 class="grow">{draft.kind}</h2>
        <button class="quiet" title="With a new time and nonce, if they are left empty" onclick={live.again}>
          <RefreshCw size={16} />Build again
        </button>
      </div>
      <LinkBox
        link={draft.link}
        parameters={draft.parameters}
        verify={(link) => attempt(() => verify(link))}
      />
      {#if draft.notes.length > 0}<Checks checks={draft.notes} />{/if}
    </div>
    <Working title="Working" steps={draft.steps} />
    <Parameters parameters={draft.parameters} />
  {:else if draft}
    <div class="card">
      <Empty
        icon={draft.empty ? PencilLine : TriangleAlert}
        title={draft.empty ? 'The link appears as you type' : 'This link cannot be built'}
        text={draft.empty ? `${draft.message} Or load an example that the sandbox accepts.` : draft.message}
      >
        <button onclick={() => focusOn(draft.field)}>Go to the field</button>
      </Empty>
    </div>
  {/if}
  <About protocol={sheet.protocol} />
</Panes>
