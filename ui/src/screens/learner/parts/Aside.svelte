<!-- @component One quiet line that opens into a list. Its children are the list's items. -->
<script lang="ts">
  import type { Component, Snippet } from 'svelte';

  interface Props {
    icon: Component<{ size: number }>;
    line: string;
    /** The word that invites opening it. */
    more: string;
    warn?: boolean;
    children: Snippet;
  }
  let { icon: Icon, line, more, warn, children }: Props = $props();
</script>

<details class={['gaps small', { warn }]}>
  <summary>
    <span class="toned"><Icon size={16} /></span>
    <span class="grow">{line}</span>
    <span class="why">{more}</span>
  </summary>
  <ul class="plain">{@render children()}</ul>
</details>

<style>
  details {
    border-radius: var(--radius);
    background: var(--tone-soft, var(--sunken));
  }
  summary,
  ul > :global(li) {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  summary {
    padding: 7px 12px;
    border-radius: inherit;
    font-weight: normal;
    cursor: pointer;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  .toned {
    display: flex;
  }
  .why {
    color: var(--accent);
    text-decoration: underline;
  }
  ul {
    padding: 0 6px 6px 36px;
  }
</style>
