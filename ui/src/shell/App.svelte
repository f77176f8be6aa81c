<script lang="ts">
  import { tick } from 'svelte';
  import BugReport from '../components/BugReport.svelte';
  import Notice from '../components/Notice.svelte';
  import Page from '../components/Page.svelte';
  import { app, linksOf } from '../lib/app.svelte';
  import { showWhatWasClicked } from '../screens/reminders/opening.svelte';
  import Asking from './Asking.svelte';
  import CurrentScreen from './CurrentScreen.svelte';
  import { keepFocusInPlace } from './focus';
  import Messages from './Messages.svelte';
  import { limitContextMenu, runShortcut } from './shortcuts';
  import Sidebar from './Sidebar.svelte';
  import Toast from './Toast.svelte';

  let main = $state<HTMLElement>();

  $effect(keepFocusInPlace);
  $effect(showWhatWasClicked);

  // A new screen starts at its top, and takes the focus unless it has placed it itself.
  $effect(() => {
    if (app.visits === 0) return;
    main?.scrollTo(0, 0);
    void tick().then(() => main?.contains(document.activeElement) || main?.focus());
  });
</script>

<svelte:window onkeydown={runShortcut} oncontextmenu={limitContextMenu} />

{#if app.overview}
  <div class="window">
    <Sidebar />
    <main bind:this={main} tabindex="-1">
      <Messages overview={app.overview} />
      <CurrentScreen />
    </main>
  </div>
  {#if typeof app.editing === 'object' && linksOf(app.editing)}
    {#await import('../screens/profiles/LinksDialog.svelte') then { default: LinksDialog }}
      <LinksDialog profile={app.editing} />
    {/await}
  {:else if app.editing}
    {#await import('../screens/profiles/ProfileDialog.svelte') then { default: ProfileDialog }}
      <ProfileDialog />
    {/await}
  {/if}
  <Asking />
{:else}
  <main>
    <Page title="Valence Desktop cannot open its data">
      <Notice tone="bad">{app.failure?.message}</Notice>
      <p><BugReport /></p>
    </Page>
  </main>
{/if}
<Toast />

<style>
  .window {
    display: flex;
    height: 100%;
  }
  main {
    position: relative;
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    height: 100%;
    overflow-y: auto;
    container: main / inline-size;
  }
</style>
