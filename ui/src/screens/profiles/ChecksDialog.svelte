<!-- @component The same checks as `valence doctor`. -->
<script lang="ts">
  import { asError } from '../../api/call';
  import { checkProfile } from '../../api/profiles';
  import type { Profile } from '../../api/types/core';
  import Dialog from '../../components/Dialog.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';

  const HEALTH = {
    ok: ['good', 'OK'],
    warning: ['warn', 'Warning'],
    failed: ['bad', 'Failed'],
    not_checked: ['', 'Not checked'],
  };

  let { profile, onclose }: { profile: Profile; onclose: () => void } = $props();
  const id = $derived(profile.id);
</script>

<Dialog title="Connection to {profile.name}" close="Close" {onclose}>
  {#await checkProfile(id)}
    <Spinner label="Checking…" />
  {:then checks}
    <table>
      <tbody>
        {#each checks as { name, health, detail } (name)}
          {@const [tone, word] = HEALTH[health]}
          <tr>
            <th scope="row">{name}</th><td><span class="badge {tone}">{word}</span></td><td>{detail}</td>
          </tr>
        {/each}
      </tbody>
    </table>
  {:catch thrown}
    <Problem error={asError(thrown)} />
  {/await}
</Dialog>

<style>
  td:last-child {
    padding-right: 0;
    overflow-wrap: anywhere;
  }
</style>
