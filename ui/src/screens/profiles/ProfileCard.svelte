<script lang="ts">
  import { openSandboxControls, useProfile } from '../../api/profiles';
  import { startSignIn } from '../../api/sign-in';
  import type { Profile } from '../../api/types/core';
  import Avatar from '../../components/Avatar.svelte';
  import { app, linksOf } from '../../lib/app.svelte';
  import { attempt } from '../../lib/toast.svelte';
  import { askToExport, askToRemove, askToSignOut } from './actions';
  import ChecksDialog from './ChecksDialog.svelte';

  let { profile }: { profile: Profile } = $props();
  const id = $props.id();
  const inUse = $derived(profile.id === app.profile?.id);
  const links = $derived(linksOf(profile));
  const status = $derived.by(() => {
    if (!profile.account) return links ? 'No link' : 'Not signed in';
    if (!links) return `Signed in as ${profile.account.name}`;
    return links.news ? 'Calendar and announcements links' : 'Calendar link';
  });
  let checking = $state(false);
</script>

<section class="card stack" aria-labelledby={id}>
  <div class="row top">
    <Avatar name={profile.account?.name} />
    <div class="about">
      <div class="row">
        <h2 {id}>{profile.name}</h2>
        {#if inUse}<span class="badge info">In use</span>{/if}
      </div>
      <p class="muted">
        {status} · {new URL(profile.host).host}
      </p>
    </div>
    <div class="row">
      {#if !inUse}<button onclick={() => attempt(() => useProfile(profile.id))}>Use this profile</button>{/if}
      {#if profile.account}
        <button onclick={() => askToSignOut(profile)}>Sign out</button>
      {:else if links}
        <button class="primary" onclick={() => (app.editing = profile)}>Paste a link</button>
      {:else}
        <button class="primary" onclick={() => startSignIn(profile.id)}>Sign in</button>
      {/if}
    </div>
  </div>
  <div class="row more small">
    {#if profile.account && !links}
      <button class="quiet" onclick={() => startSignIn(profile.id)}>Sign in again</button>
    {/if}
    <button class="quiet" onclick={() => (checking = true)}>Check the connection</button>
    {#if profile.sandbox}
      <button class="quiet" onclick={() => attempt(openSandboxControls)}>Open the sandbox’s controls</button>
    {:else if links}
      <button class="quiet" onclick={() => (app.editing = profile)}>Change the links</button>
    {:else}
      <button class="quiet" onclick={() => (app.editing = profile)}>Edit</button>
      <button class="quiet" onclick={() => askToExport(profile)}>Export for learners</button>
    {/if}
    <button class="quiet toned bad" onclick={() => askToRemove(profile)}>Remove</button>
  </div>
</section>

{#if checking}<ChecksDialog {profile} onclose={() => (checking = false)} />{/if}

<style>
  .top {
    gap: 12px;
  }
  .about {
    flex: 1 1 200px;
    min-width: 0;
  }
  h2 {
    max-width: 100%;
  }
  .more {
    gap: 0;
    margin: 0 -16px -10px;
    padding: 6px 6px 0;
    border-top: 1px solid var(--line);
  }
</style>
