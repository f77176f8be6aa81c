<!-- @component What an OAuth 2 profile holds besides its address. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { oauthSuggestions } from '../../api/profiles';
  import type { OAuthForm } from '../../api/types/core';
  import Field from '../../components/Field.svelte';
  import { attempt } from '../../lib/toast.svelte';

  interface Props {
    name: string;
    form: Omit<OAuthForm, 'name' | 'host'>;
    /** Whether these are a stored profile's values. */
    stored: boolean;
  }
  let { name = $bindable(), form = $bindable(), stored }: Props = $props();

  // These are filled in, and not only hinted at, so that an administrator can copy them into Brightspace.
  onMount(() =>
    attempt(async () => {
      const [callback, scope] = await oauthSuggestions();
      form.callback ||= callback;
      form.scope ||= scope;
    }),
  );
</script>

<div class="pair">
  <Field label="Client ID" mono bind:value={form.client_id} />
  <Field
    label="Client secret"
    mono
    secret
    placeholder={stored ? 'Unchanged' : ''}
    bind:value={form.client_secret}
  />
</div>
<Field
  label="Redirect URI"
  mono
  hint="It must be exactly the one that is registered. Nothing needs to answer there."
  bind:value={form.callback}
/>
<details open={stored}>
  <summary>Name, scopes and endpoints</summary>
  <div class="stack">
    <Field label="Name" placeholder="The address" bind:value={name} />
    <Field
      label="Scopes"
      mono
      rows={4}
      hint="The app must be registered for each. A change counts from the next sign-in."
      bind:value={form.scope}
    />
    <Field label="Authorization endpoint" mono placeholder="D2L’s" bind:value={form.auth_url} />
    <Field label="Token endpoint" mono placeholder="D2L’s" bind:value={form.token_url} />
  </div>
</details>
