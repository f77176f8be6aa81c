<!-- @component A course's colour. It only ever repeats what a name nearby says. -->
<script lang="ts">
  import { getHome } from '../home.svelte';

  const COLOURS = ['#1fa06d', '#4c7df0', '#e08a1e', '#9a63e0', '#e0558b', '#17a2b8', '#a3a028', '#b5653a'];

  let { course, size = 8 }: { course: string; size?: number } = $props();
  const home = getHome();
  // There are few colours, so those that have ended are grey.
  const running = $derived(home.today?.courses.filter(({ state }) => state !== 'ended') ?? []);
  const index = $derived(running.findIndex(({ id }) => id === course));
</script>

<span
  style:background={COLOURS[index % COLOURS.length] ?? 'var(--muted)'}
  style:width="{size}px"
  style:height="{size}px"
></span>

<style>
  span {
    display: inline-block;
    flex: none;
    border-radius: 50%;
  }
</style>
