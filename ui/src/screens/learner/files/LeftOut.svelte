<!-- @component One line for what a sync cannot bring, which opens into each thing with its reason. -->
<script lang="ts">
  import Info from '@lucide/svelte/icons/info';
  import type { LeftOut } from '../../../api/types/learner';
  import { count } from '../../../lib/format';
  import Aside from '../parts/Aside.svelte';
  import OpenButton from '../parts/OpenButton.svelte';

  let { items }: { items: LeftOut[] } = $props();
</script>

{#if items.length > 0}
  <Aside
    icon={Info}
    line="{count(items.length, 'item is', 'items are')} only in Brightspace, and left out of a sync."
    more="Which?"
  >
    {#each items as item (item)}
      <li>
        <p class="grow">
          <strong>{item.name}</strong> <span class="muted">{item.folder.join(' › ')}</span><br />{item.reason}
        </p>
        <OpenButton url={item.url} name={item.name} />
      </li>
    {/each}
  </Aside>
{/if}

<style>
  p {
    padding-block: 3px;
    overflow-wrap: anywhere;
  }
</style>
