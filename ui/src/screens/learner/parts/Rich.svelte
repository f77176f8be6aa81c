<!-- @component Formatted text from a course. Its links open in the browser. -->
<script lang="ts">
  import type { RichText } from '../../../api/types/learner';
  import { getHome } from '../home.svelte';

  let { text }: { text: RichText | null } = $props();
  const home = getHome();

  function catchLinks(box: HTMLElement) {
    const linkAt = (event: Event) => (event.target as Element).closest<HTMLAnchorElement>('a[href]');
    box.onmouseover = (event) => linkAt(event)?.setAttribute('title', linkAt(event)?.href ?? '');
    box.onclick = (event) => {
      const link = linkAt(event);
      if (!link) return;
      event.preventDefault();
      void home.openInBrowser(link.href);
    };
  }
</script>

{#if text}
  <!-- eslint-disable-next-line svelte/no-at-html-tags -- sanitised in the core, so it runs and loads nothing -->
  <div class="rich" dir="auto" {@attach catchLinks}>{@html text.html}</div>
{/if}

<style>
  .rich {
    max-width: 76ch;
    overflow-wrap: anywhere;
  }
  .rich :global {
    :is(p, ul, ol, dl, pre, table, blockquote) {
      margin-block: 0;
    }
    > * + :is(p, ul, ol, dl, pre, table, blockquote, div) {
      margin-top: 6px;
    }
    :is(ul, ol) {
      padding-inline-start: 22px;
    }
    ul {
      list-style: disc;
    }
    blockquote {
      margin-inline: 0;
      padding-inline-start: 12px;
      border-inline-start: 3px solid var(--line);
    }
    math {
      font-family: math, 'Noto Sans Math', sans-serif;
      font-size: 1.15em;
    }
    a:not([href]) {
      color: inherit;
    }
  }
</style>
