<!-- @component An error, if there is one, with the button that deals with it. -->
<script lang="ts">
  import { startSignIn } from '../api/sign-in';
  import type { AppError, Profile } from '../api/types/core';
  import { app } from '../lib/app.svelte';
  import Notice from './Notice.svelte';

  interface Props {
    error?: AppError | null;
    retry?: () => void;
    /** The profile that it concerns, if that is not the one in use. */
    about?: Profile;
  }
  let { error, retry, about }: Props = $props();
</script>

{#if error}
  <Notice tone={error.code === 'offline' ? 'warn' : 'bad'}>
    {error.message}
    {#snippet actions()}
      {@const profile = about ?? app.profile}
      {#if profile && error.code === 'sign_in_needed'}
        <button type="button" onclick={() => startSignIn(profile.id)}>
          {profile.account ? 'Sign in again' : 'Sign in'}
        </button>
      {:else if profile && error.code === 'link_needed'}
        <button type="button" onclick={() => (app.editing = profile)}>Paste a new link</button>
      {:else if profile && error.code === 'app_key_missing'}
        <button type="button" onclick={() => (app.editing = profile)}>Edit profile</button>
      {:else if retry}
        <button type="button" onclick={retry}>Try again</button>
      {/if}
    {/snippet}
  </Notice>
{/if}
