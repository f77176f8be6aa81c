<!-- @component A message in a coloured box, with any buttons that answer it. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';

  const ICONS = { info: Info, good: CircleCheck, warn: TriangleAlert, bad: CircleAlert };

  interface Props {
    tone?: keyof typeof ICONS;
    /** Whether it scrolls into view as it appears. In a dialog it always does. */
    urgent?: boolean;
    children: Snippet;
    actions?: Snippet;
  }
  let { tone = 'info', urgent = false, children, actions }: Props = $props();
  const Icon = $derived(ICONS[tone]);

  function reveal(notice: HTMLElement) {
    if (urgent || notice.closest('dialog[open]')) notice.scrollIntoView({ block: 'nearest' });
  }
</script>

<div class="notice row {tone}" role={tone === 'bad' ? 'alert' : 'status'} {@attach reveal}>
  <div class="message">
    <span class="toned"><Icon size={18} /></span>
    <div class="grow">{@render children()}</div>
  </div>
  {@render actions?.()}
</div>

<style>
  .notice {
    padding: 8px 12px;
    border-radius: var(--radius);
    background: var(--tone-soft);
  }
  .message {
    display: flex;
    flex: 1 1 260px;
    gap: 10px;
    min-width: 0;
    padding-block: 2px;
  }
  span {
    display: flex;
    padding-top: 1px;
  }
</style>
