<!-- @component What an ID/Key profile holds besides its address. -->
<script lang="ts">
  import type { ProfileForm } from '../../api/types/core';
  import Field from '../../components/Field.svelte';

  interface Props {
    name: string;
    form: Omit<ProfileForm, 'name' | 'host'>;
    /** Whether these are a stored profile's values. */
    stored: boolean;
  }
  let { name = $bindable(), form = $bindable(), stored }: Props = $props();
</script>

<div class="pair">
  <Field label="App ID" mono bind:value={form.app_id} />
  <Field label="App Key" mono secret placeholder={stored ? 'Unchanged' : ''} bind:value={form.app_key} />
</div>
<details open={stored}>
  <summary>Name and callback</summary>
  <div class="stack">
    <Field label="Name" placeholder="The address" bind:value={name} />
    <Field
      label="Callback"
      mono
      placeholder="valence-desktop://auth/callback"
      hint="It must be exactly the app’s Trusted URL in Brightspace."
      bind:value={form.callback}
    />
  </div>
</details>
