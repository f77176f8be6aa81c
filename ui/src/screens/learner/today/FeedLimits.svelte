<!-- @component For a profile of links alone: what a calendar link cannot know. -->
<script lang="ts">
  import Notice from '../../../components/Notice.svelte';
  import { app, linksOf } from '../../../lib/app.svelte';

  const links = $derived(linksOf(app.profile));
</script>

{#if links}
  <Notice>
    <span class="small">
      This is only what instructors put in the calendar{links.one_course ? ' of one course' : ''}, so check
      Brightspace for other work. The calendar does not say what you have handed in: tick it off here.
    </span>
    {#snippet actions()}
      {#if !links.news}<button onclick={() => (app.editing = app.profile)}>Add announcements</button>{/if}
    {/snippet}
  </Notice>
{/if}
