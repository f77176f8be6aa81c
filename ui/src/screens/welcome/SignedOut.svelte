<script lang="ts">
  import { startSignIn } from '../../api/sign-in';
  import type { Profile } from '../../api/types/core';
  import { app, linksOf } from '../../lib/app.svelte';
  import Splash from './Splash.svelte';

  let { profile }: { profile: Profile } = $props();
  const text = $derived(
    profile.sandbox
      ? 'Log in as “learner”, with the password “sandbox”.'
      : `You log in as you do for ${new URL(profile.host).host}. This app never keeps your password.`,
  );
</script>

{#if linksOf(profile)}
  <Splash title="{profile.name} needs a calendar link" text="Paste yours to see your deadlines again.">
    <div class="row">
      <button class="primary" onclick={() => (app.editing = profile)}>Paste a link</button>
    </div>
    <button class="link" onclick={() => app.go('profiles')}>Choose another profile</button>
  </Splash>
{:else}
  <Splash title="Sign in to {profile.name}" {text}>
    <div class="row">
      <button class="primary" onclick={() => startSignIn(profile.id)}>Sign in</button>
      <button onclick={() => startSignIn(profile.id, true)}>Sign in with my browser</button>
    </div>
    <button class="link" onclick={() => app.go('profiles')}>Choose another profile</button>
  </Splash>
{/if}

<style>
  .row {
    justify-content: center;
  }
  .row button {
    padding: 7px 20px;
  }
</style>
