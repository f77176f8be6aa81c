<!-- @component The chosen screen. Only the learner's pages are loaded at start-up. -->
<script lang="ts">
  import { app } from '../lib/app.svelte';
  import Learner from '../screens/learner/Learner.svelte';
  import SignedOut from '../screens/welcome/SignedOut.svelte';
  import Welcome from '../screens/welcome/Welcome.svelte';

  const ON_DEMAND = {
    connect: () => import('../screens/welcome/Connect.svelte'),
    console: () => import('../screens/console/Console.svelte'),
    inspector: () => import('../screens/inspector/Inspector.svelte'),
    links: () => import('../screens/links/LinkTester.svelte'),
    profiles: () => import('../screens/profiles/Profiles.svelte'),
    reminders: () => import('../screens/reminders/Reminders.svelte'),
  };
  const isOnDemand = (screen: string): screen is keyof typeof ON_DEMAND => screen in ON_DEMAND;
</script>

{#if isOnDemand(app.screen)}
  {#await ON_DEMAND[app.screen]() then { default: Screen }}<Screen />{/await}
{:else if !app.profile}
  <Welcome />
{:else if !app.profile.account}
  <SignedOut profile={app.profile} />
{:else}
  {#key app.signIn}
    <Learner page={app.screen} profile={app.profile} />
  {/key}
{/if}
