<!-- @component What stands in for something that links alone do not give, with a way to get it. -->
<script lang="ts">
  import KeyRound from '@lucide/svelte/icons/key-round';
  import { messageForAdministrator } from '../api/profiles';
  import { app } from '../lib/app.svelte';
  import { attempt, copy } from '../lib/toast.svelte';
  import Empty from './Empty.svelte';

  /** `what` begins the heading: "Grades need", "The console needs". */
  let { what }: { what: string } = $props();
  let message = $state('');
  void attempt(async () => (message = await messageForAdministrator()));
</script>

<div class="needs stack">
  <Empty
    icon={KeyRound}
    title="{what} more than a calendar link"
    text="A Brightspace administrator has to register this app, once for the whole institution."
  />
  <section class="card stack" aria-label="A message for your administrator">
    <h3>A message that you can send to your IT help desk</h3>
    <p class="muted">{message}</p>
    <div class="row">
      <button class="primary" onclick={() => copy(message, 'Copied. Paste it into an email.')}>
        Copy the message
      </button>
      <button onclick={() => app.go('connect')}>I have had an answer</button>
    </div>
  </section>
</div>

<style>
  .needs {
    gap: 0;
    max-width: 560px;
    margin-inline: auto;
  }
</style>
