<!-- @component Asks what the learner has. With only a login, one paste leads to Today. -->
<script lang="ts">
  import CalendarDays from '@lucide/svelte/icons/calendar-days';
  import KeyRound from '@lucide/svelte/icons/key-round';
  import { saveLinks } from '../../api/profiles';
  import Notice from '../../components/Notice.svelte';
  import Page from '../../components/Page.svelte';
  import { app } from '../../lib/app.svelte';
  import { Task } from '../../lib/task.svelte';
  import LinksFields from '../profiles/LinksFields.svelte';

  const id = $props.id();
  const before = app.profile?.id;
  const task = new Task();
  let form = $state({ name: '', calendar: '', news: '' });

  // A profile that is added, in any way, becomes the one in use.
  $effect(() => {
    if (app.profile && app.profile.id !== before) app.go('today');
  });

  function connect(event: Event) {
    event.preventDefault();
    if (!task.busy) void task.run(() => saveLinks(null, form));
  }
</script>

<Page title="Connect to my institution" subtitle="What do you have?">
  <form class="card stack" aria-labelledby="{id}-login" onsubmit={connect} novalidate>
    <header>
      <span class="mark"><CalendarDays size={20} /></span>
      <div>
        <h2 id="{id}-login">Only my Brightspace login</h2>
        <p class="muted">That is enough for deadlines, reminders and announcements. It takes a minute.</p>
      </div>
    </header>
    <LinksFields bind:form />
    {#if task.error}<Notice tone="bad" urgent>{task.error.message}</Notice>{/if}
    <p>
      <button class="primary" aria-disabled={task.busy}>
        {task.busy ? 'Trying the link…' : 'Show my deadlines'}
      </button>
    </p>
  </form>

  <section class="card stack" aria-labelledby="{id}-keys">
    <header>
      <span class="mark"><KeyRound size={20} /></span>
      <div>
        <h2 id="{id}-keys">A file or keys from my administrator</h2>
        <p class="muted">With these you also get grades, course files and what you have handed in.</p>
      </div>
    </header>
    <p><button onclick={() => (app.editing = 'new')}>Use a file or keys…</button></p>
  </section>
</Page>

<style>
  .card {
    padding: 18px 20px;
  }
  header {
    display: flex;
    align-items: flex-start;
    gap: 12px;
  }
  h2 {
    font-size: 16px;
  }
  .mark {
    display: flex;
    padding: 10px;
    border-radius: 50%;
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
