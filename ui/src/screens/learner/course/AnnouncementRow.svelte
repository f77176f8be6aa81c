<script lang="ts">
  import Pin from '@lucide/svelte/icons/pin';
  import type { Announcement } from '../../../api/types/learner';
  import { formatWhen } from '../dates';
  import { getHome } from '../home.svelte';
  import Attachments from '../parts/Attachments.svelte';
  import Rich from '../parts/Rich.svelte';
  import Entry from './Entry.svelte';

  let { item, course }: { item: Announcement; course: string } = $props();
  const home = getHome();
  const isNew = $derived(
    home.news.some((it) => it.kind === 'announcement' && it.course_id === course && it.item_id === item.id),
  );
</script>

<Entry title={item.title} about={item.posted ? formatWhen(item.posted, home.now) : undefined} url={item.url}>
  {#snippet aside()}
    {#if isNew}<span class="badge info">New</span>{/if}
    {#if item.pinned}<span class="badge"><Pin size={12} />Pinned</span>{/if}
  {/snippet}
  <Rich text={item.body} />
  <Attachments files={item.attachments} />
</Entry>
