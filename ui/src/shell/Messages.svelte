<!-- @component What concerns every screen: a sign-in under way, its setbacks, the keychain and the data folder. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { agreeToHosts, confirmAccount, dismissSetback } from '../api/sign-in';
  import type { Overview } from '../api/types/window';
  import Dialog from '../components/Dialog.svelte';
  import Notice from '../components/Notice.svelte';
  import { app, linksOf } from '../lib/app.svelte';
  import WaitingBar from './WaitingBar.svelte';

  /** Setbacks that a change to the profile can mend. */
  const MENDED_BY_EDITING = ['app_key_missing', 'app_not_allowed', 'trusted_url'];

  let { overview }: { overview: Overview } = $props();
  let noticeRead = $state(false);
  let temporaryRead = $state(false);
</script>

{#snippet dismiss(onclick: () => void)}
  <button class="icon" aria-label="Dismiss" {onclick}><X size={16} /></button>
{/snippet}

<div class="messages stack">
  {#if overview.notice && !noticeRead}
    <Notice tone="warn">
      {overview.notice}
      {#snippet actions()}{@render dismiss(() => (noticeRead = true))}{/snippet}
    </Notice>
  {/if}
  {#if app.profile?.temporary && !temporaryRead}
    <Notice tone="warn">
      Your {linksOf(app.profile) ? 'links' : 'keys'} could not be saved, so they last only until you quit. {overview
        .keychain_problem?.message}
      {#snippet actions()}{@render dismiss(() => (temporaryRead = true))}{/snippet}
    </Notice>
  {/if}
  {#if overview.setback}
    {@const { code, message } = overview.setback}
    {@const toMend = MENDED_BY_EDITING.includes(code) ? app.profileWith(overview.last_tried) : undefined}
    <Notice tone="bad" urgent>
      {toMend && toMend.id !== app.profile?.id ? `${toMend.name}: ${message}` : message}
      {#snippet actions()}
        {#if toMend && !toMend.sandbox}
          <button onclick={() => (app.editing = toMend)}>Edit profile</button>
        {/if}
        {@render dismiss(dismissSetback)}
      {/snippet}
    </Notice>
  {/if}
  {#if overview.waiting}<WaitingBar waiting={overview.waiting} />{/if}
</div>

{#if overview.proposed}
  <Dialog
    title="Sign in to {overview.proposed.profile.name}?"
    onclose={() => agreeToHosts(false)}
    onsubmit={() => agreeToHosts(true)}
  >
    <p>
      {#each overview.proposed.notice.split(/(https?:[^\s,]+)/) as part, index (index)}
        {#if index % 2}<strong>{part}</strong>{:else}{part}{/if}
      {/each}
    </p>
    {#snippet actions()}<button class="primary">Continue</button>{/snippet}
  </Dialog>
{/if}

{#if overview.confirm}
  {@const [account, profile] = overview.confirm}
  <Dialog
    title="Continue as {account.name}?"
    close="That is not me"
    onclose={() => confirmAccount(false)}
    onsubmit={() => confirmAccount(true)}
  >
    <p>
      {profile.name} sent a sign-in for <strong>{account.name}</strong> ({account.username}), without saying
      which request it answers. Continue only if this is your account.
    </p>
    {#snippet actions()}<button class="primary">Continue</button>{/snippet}
  </Dialog>
{/if}

<style>
  .messages {
    gap: 8px;
  }
  .messages:has(:global(*)) {
    padding: 12px 12px 0;
  }
</style>
