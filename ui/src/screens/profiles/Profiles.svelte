<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import School from '@lucide/svelte/icons/school';
  import BugReport from '../../components/BugReport.svelte';
  import Empty from '../../components/Empty.svelte';
  import Page from '../../components/Page.svelte';
  import { app } from '../../lib/app.svelte';
  import { trySandbox } from './actions';
  import AppearanceCard from './AppearanceCard.svelte';
  import ProfileCard from './ProfileCard.svelte';

  // By name, so that a card does not move when its profile is chosen.
  const profiles = $derived(app.overview?.profiles.toSorted((a, b) => a.name.localeCompare(b.name)) ?? []);
</script>

<Page title="Profiles" subtitle="Each has its own sign-in and its own data.">
  {#snippet actions()}
    {#if !profiles.some((profile) => profile.sandbox)}
      <button onclick={trySandbox}>Try the sandbox</button>
    {/if}
    <button class="primary" onclick={() => app.go('connect')}>
      <Plus size={16} />Add an institution
    </button>
  {/snippet}
  {#each profiles as profile (profile.id)}
    <ProfileCard {profile} />
  {:else}
    <div class="card">
      <Empty
        icon={School}
        title="No profiles yet"
        text="Add your institution, or look around in the sandbox."
      />
    </div>
  {/each}
  <AppearanceCard />
  <section class="card row" aria-labelledby="trouble">
    <div class="about">
      <h2 id="trouble">Something wrong?</h2>
      <p class="muted small">
        The details hold the app’s version, your institution’s address and what failed lately, but no keys or
        coursework.
      </p>
    </div>
    <BugReport />
  </section>
</Page>

<style>
  .about {
    flex: 1 1 240px;
  }
</style>
