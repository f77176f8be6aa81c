<!-- @component Names the courses whose deadlines the learner has switched off, with a way to switch them on. -->
<script lang="ts">
  import type { Agenda } from '../../../api/types/learner';
  import { count } from '../../../lib/format';
  import { getHome } from '../home.svelte';

  let { today }: { today: Agenda } = $props();
  const home = getHome();
  const courses = $derived(
    today.courses.filter(({ id, open }) => open && today.plan.courses[id]?.deadlines === false),
  );
</script>

{#if courses.length > 0 || today.hidden > 0}
  <p class="muted small">
    You have hidden {count(today.hidden, 'deadline')} still to do.
    {#each courses as { id, name } (id)}
      <button class="link" onclick={() => (home.choosingFor = id)}>Customise {name}</button>
    {/each}
  </p>
{/if}

<style>
  button {
    margin-right: 8px;
  }
</style>
