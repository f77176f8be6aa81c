<script lang="ts">
  import { app } from '../../lib/app.svelte';
  import { changeAppearance, ZOOMS } from '../../lib/appearance';

  const appearance = $derived(app.overview?.appearance);
</script>

<section class="card row" aria-labelledby="appearance">
  <h2 id="appearance">Appearance</h2>
  <label class="row">
    Theme
    <select bind:value={() => appearance?.theme, (theme) => changeAppearance({ theme })}>
      <option value={null}>As the system</option>
      <option value="light">Light</option>
      <option value="dark">Dark</option>
    </select>
  </label>
  <label class="row">
    Zoom
    <select bind:value={() => appearance?.zoom, (zoom) => changeAppearance({ zoom })}>
      {#each ZOOMS as zoom (zoom)}<option value={zoom}>{zoom}%</option>{/each}
    </select>
  </label>
</section>

<style>
  section {
    gap: 10px 20px;
  }
  h2 {
    flex: 1 1 auto;
  }
</style>
