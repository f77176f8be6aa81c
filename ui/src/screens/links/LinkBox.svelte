<!-- @component A link, with the ways to use it and what a server made of it. -->
<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import Send from '@lucide/svelte/icons/send';
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import { openLink, sendLink } from '../../api/links';
  import type { LinkParameter, LinkRequest } from '../../api/types/links';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { Task } from '../../lib/task.svelte';
  import { announce, copy } from '../../lib/toast.svelte';
  import Answer from './Answer.svelte';
  import { tester } from './tester.svelte';
  import { linkText, MASK, shorten } from './text';

  interface Props {
    link: LinkRequest;
    parameters: LinkParameter[];
    verify?: (link: LinkRequest) => void;
  }
  let { link, parameters, verify }: Props = $props();
  const task = new Task();
  const text = $derived(linkText(link));
  /** The link that was last used. Its progress or failure is shown only beside that link. */
  let used = $state('');
  const sent = $derived(tester.answers.get(text));

  /** Each `name=value` with its role, and what stands between them. */
  const pieces = $derived(
    shorten(text)
      // A mark that turns the text around could disguise where the link goes.
      .replace(/\p{Cf}/gu, encodeURIComponent)
      .split(/([?&\n])/)
      .map((piece) => {
        const known = parameters.find(({ name }) => piece.startsWith(`${encodeURIComponent(name)}=`));
        return { role: known?.role, shown: known?.value === MASK ? `${known.name}=${MASK}` : piece };
      }),
  );

  function use(action: (signal: AbortSignal) => Promise<unknown>) {
    // A second click must not use the link twice.
    if (task.busy && used === text) return;
    used = text;
    tester.answers.delete(text);
    void task.run(action);
  }

  const send = () =>
    use(async (signal) => {
      const answer = await sendLink(link, signal);
      if (!signal.aborted) tester.answers.set(used, answer);
    });

  const open = () => use(() => openLink(link).then(() => announce('The link is opened in your browser.')));
</script>

<pre>{#if link.method !== 'GET'}<b>{link.method}&nbsp;</b
    >{/if}{#each pieces as { role, shown }, index (index)}<span class={role}>{shown}</span>{/each}</pre>
<div class="row">
  <button onclick={() => copy(text, 'The link is copied.')}><Copy size={16} />Copy</button>
  <button onclick={open}><ExternalLink size={16} />Open</button>
  <button onclick={send}><Send size={16} />Send</button>
  {#if verify}<button onclick={() => verify(link)}><ShieldCheck size={16} />Verify</button>{/if}
  <span class="muted small">Opening or sending may use it up.</span>
</div>
{#if used === text}
  {#if task.busy}
    <div class="row"><Spinner label="Sending…" /><button onclick={() => task.cancel()}>Cancel</button></div>
  {/if}
  <Problem error={task.error} />
{/if}
{#if sent}<Answer {sent} />{/if}

<style>
  pre {
    word-break: break-all;
  }
  b {
    -webkit-user-select: none;
    user-select: none;
  }
  .signed {
    color: var(--accent);
  }
  .signature {
    color: var(--violet);
  }
  .unsigned {
    color: var(--muted);
  }
</style>
