<script lang="ts">
  import logo from '../../../icons/icon.svg';
  import Avatar from '../components/Avatar.svelte';
  import { app, type Screen } from '../lib/app.svelte';
  import { DEVELOPER_PLACES, LEARNER_PLACES } from './places';

  const current = (screen: Screen) => (app.screen === screen ? 'page' : undefined);
</script>

{#snippet list(places: typeof LEARNER_PLACES | typeof DEVELOPER_PLACES, labelledby?: string)}
  <ul class="plain" aria-labelledby={labelledby}>
    {#each places as { screen, label, icon: Icon } (screen)}
      <li>
        <button class="item" title={label} aria-current={current(screen)} onclick={() => app.go(screen)}>
          <Icon size={18} /><span class="words">{label}</span>
        </button>
      </li>
    {/each}
  </ul>
{/snippet}

<nav aria-label="Main">
  <p class="brand">
    <img src={logo} alt="" width="28" height="28" /><span class="words">Valence Desktop</span>
  </p>
  {@render list(LEARNER_PLACES)}
  <p class="group muted"><span class="words" id="developer-tools">Developer tools</span></p>
  {@render list(DEVELOPER_PLACES, 'developer-tools')}
  <button
    class="item account"
    title="Profiles"
    aria-current={current('profiles')}
    onclick={() => app.go('profiles')}
  >
    <Avatar name={app.profile?.account?.name} />
    <span class="words grow">
      <span class="unseen">Profiles:</span>
      <span class="clip">{app.profile?.account?.name ?? 'Not signed in'}</span>
      <span class="clip muted small">{app.profile?.name ?? 'No profile yet'}</span>
    </span>
  </button>
</nav>

<style>
  nav {
    position: relative;
    display: flex;
    flex: none;
    flex-direction: column;
    width: 208px;
    padding: 12px 10px 10px;
    overflow: hidden auto;
    border-right: 1px solid var(--line);
    background: var(--sunken);
    -webkit-user-select: none;
    user-select: none;
  }
  .brand {
    display: flex;
    align-items: center;
    gap: 7px;
    padding: 2px 5px 14px;
    font-weight: 600;
  }
  li {
    margin-bottom: 2px;
  }
  li [aria-current] {
    color: var(--accent);
    font-weight: 600;
  }
  .group {
    padding: 16px 10px 4px;
    font-size: 12.5px;
    font-weight: 600;
  }
  .account {
    flex: none;
    margin-top: auto;
    padding-inline: 6px;
    line-height: 1.3;
  }
  .clip {
    display: block;
  }
  @media (max-width: 860px) {
    nav {
      width: 52px;
      padding: 6px;
    }
    .brand {
      padding-bottom: 8px;
    }
    .words {
      position: absolute;
      width: 1px;
      overflow: hidden;
      clip-path: inset(50%);
      white-space: nowrap;
    }
    .group {
      margin: 3px 6px 5px;
      padding: 0;
      border-top: 1px solid var(--line);
    }
    .account {
      padding: 2px;
    }
  }
  @media (max-height: 380px) {
    .brand {
      display: none;
    }
  }
</style>
