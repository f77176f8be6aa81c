<!-- @component A learner's page: how old its data is, what keeps it from being newer, and the first load. -->
<script lang="ts">
  import CloudOff from '@lucide/svelte/icons/cloud-off';
  import RefreshCw from '@lucide/svelte/icons/refresh-cw';
  import type { Snippet } from 'svelte';
  import type { Agenda } from '../../../api/types/learner';
  import Empty from '../../../components/Empty.svelte';
  import Notice from '../../../components/Notice.svelte';
  import Page from '../../../components/Page.svelte';
  import Problem from '../../../components/Problem.svelte';
  import Spinner from '../../../components/Spinner.svelte';
  import { formatAge } from '../dates';
  import { getHome } from '../home.svelte';

  interface Props {
    title: string;
    subtitle?: string;
    extra?: Snippet;
    children: Snippet<[Agenda]>;
  }
  let { title, subtitle, extra, children }: Props = $props();
  const home = getHome();
  const error = $derived(home.reading.error ?? home.refreshing.error);
  const age = $derived(home.today?.updated && formatAge(home.today.updated, home.now));
  const retry = () => home.refresh();
</script>

<div class="frame">
  <Page {title} {subtitle} width="wide">
    {#snippet actions()}
      {#if age}
        <span class="age">
          <span class="muted small">Updated {age}</span>
          <span class="unseen" role="status">
            {home.refreshing.busy ? 'Refreshing' : error ? '' : 'Refreshed'}
          </span>
          <button
            class={['icon', { busy: home.refreshing.busy }]}
            aria-label="Refresh"
            title="Refresh (F5)"
            onclick={retry}
          >
            <RefreshCw size={16} />
          </button>
        </span>
        {@render extra?.()}
      {/if}
    {/snippet}

    {#if home.today && age}
      {#if error?.code === 'offline'}
        <Notice tone="warn">
          Brightspace cannot be reached. This is what was fetched {age}.
          {#snippet actions()}<button onclick={retry}>Try again</button>{/snippet}
        </Notice>
      {:else}
        <Problem {error} {retry} />
      {/if}
      {@render children(home.today)}
    {:else if error}
      <Problem {error} {retry} />
      <Empty
        icon={CloudOff}
        title="Your courses have not been fetched yet"
        text="Once they have, they open at once, even with no connection."
      />
    {:else if home.today}
      <Spinner label="Fetching your courses…" />
      {#each [2, 3, 4] as rows (rows)}<div class="placeholder" style:height="{rows * 44}px"></div>{/each}
    {/if}
  </Page>
</div>

<style>
  .frame {
    width: 100%;
    max-width: 1120px;
    margin-inline: auto;
  }
  .age {
    display: flex;
    align-items: center;
    gap: 2px;
  }
  .placeholder {
    border-radius: 10px;
    background: var(--sunken);
  }
  .busy {
    color: var(--accent);
  }
  @media (prefers-reduced-motion: no-preference) {
    .busy :global(svg) {
      animation: turn 1s steps(16) infinite;
    }
  }
  @keyframes turn {
    to {
      rotate: 1turn;
    }
  }
</style>
