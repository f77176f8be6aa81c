<!-- @component The same checks as `valence doctor`, and the proxy that may mend them. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { asError } from '../../api/call';
  import { checkProfile, setProxy } from '../../api/profiles';
  import type { Profile } from '../../api/types/core';
  import Dialog from '../../components/Dialog.svelte';
  import Field from '../../components/Field.svelte';
  import Problem from '../../components/Problem.svelte';
  import Spinner from '../../components/Spinner.svelte';
  import { Task } from '../../lib/task.svelte';

  const HEALTH = {
    ok: ['good', 'OK'],
    warning: ['warn', 'Warning'],
    failed: ['bad', 'Failed'],
    not_checked: ['', 'Not checked'],
  };

  let { profile, onclose }: { profile: Profile; onclose: () => void } = $props();
  const { id, proxy: saved, sandbox } = untrack(() => profile);
  const saving = new Task();
  let proxy = $state(saved?.replace(/\/$/, '') ?? '');
  let checking = $state.raw(checkProfile(id));

  async function save() {
    if (await saving.run(() => setProxy(id, proxy))) checking = checkProfile(id);
  }
</script>

<Dialog title="Connection to {profile.name}" close="Close" {onclose} onsubmit={save}>
  {#await checking}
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
  {#if !sandbox}
    <details open={!!saved}>
      <summary>Use a proxy</summary>
      <div class="stack">
        <Field
          label="Proxy"
          placeholder="proxy.example.edu:8080"
          hint="Leave it blank to use the system’s."
          bind:value={proxy}
        />
        <Problem error={saving.error} />
        <div class="row"><button>Save and check again</button></div>
      </div>
    </details>
  {/if}
</Dialog>

<style>
  details .stack {
    margin-top: 8px;
  }
  td:last-child {
    padding-right: 0;
    overflow-wrap: anywhere;
  }
</style>
