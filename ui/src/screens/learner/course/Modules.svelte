<!-- @component A level of the content tree. `wanted` is `module-ID` or `topic-ID`. -->
<script lang="ts">
  import File from '@lucide/svelte/icons/file';
  import Link from '@lucide/svelte/icons/link';
  import type { Module } from '../../../api/types/learner';
  import Download from '../parts/Download.svelte';
  import OpenButton from '../parts/OpenButton.svelte';
  import Paged from '../parts/Paged.svelte';
  import Rich from '../parts/Rich.svelte';
  import Modules from './Modules.svelte';

  let { modules, wanted, nested }: { modules: Module[]; wanted?: string; nested?: boolean } = $props();
</script>

<!-- Modules are all shown, since what is wanted may be inside any of them. -->
<Paged
  items={modules}
  size={modules.length}
  key={(module) => `module-${module.id}`}
  {wanted}
  look={nested ? 'bare' : 'rows'}
>
  {#snippet row(module)}
    <div class={['module', { nested }]}>
      <span class="open"><OpenButton url={module.url} name={module.title} /></span>
      <details open>
        <summary>{module.title}</summary>
        <div class="inside">
          <div class="muted"><Rich text={module.description} /></div>
          {#if module.topics.length > 0}
            <Paged items={module.topics} key={(topic) => `topic-${topic.id}`} {wanted} look="bare">
              {#snippet row(topic)}
                {@const Icon = topic.file ? File : Link}
                <div class="topic">
                  <span class="mark muted"><Icon size={16} /></span>
                  <div class="grow">
                    {topic.title}
                    {#if topic.broken}<span class="badge warn">Broken link</span>{/if}
                    {#if topic.locked}<span class="badge">Locked</span>{/if}
                    <div class="muted small"><Rich text={topic.description} /></div>
                  </div>
                  {#if topic.file}<Download file={topic.file} compact />{/if}
                  <OpenButton url={topic.url} name={topic.title} />
                </div>
              {/snippet}
            </Paged>
          {/if}
          {#if module.modules.length > 0}
            <Modules modules={module.modules} {wanted} nested />
          {:else if module.topics.length === 0}
            <p class="muted small">Nothing here is open to you yet.</p>
          {/if}
        </div>
      </details>
    </div>
  {/snippet}
</Paged>

<style>
  .module {
    position: relative;
    margin: 6px 6px 8px 16px;
    overflow-wrap: anywhere;
  }
  .nested {
    margin: 0 0 0 6px;
  }
  .open {
    position: absolute;
    right: 0;
  }
  summary {
    margin-right: 36px;
    padding-block: 6px;
    font-weight: 600;
  }
  .inside {
    padding-left: 8px;
  }
  .topic {
    display: flex;
    align-items: center;
    gap: 2px;
    padding-left: 6px;
    border-radius: var(--radius);
  }
  .topic:hover {
    background: var(--page);
  }
  .mark {
    display: flex;
    margin-right: 6px;
  }
</style>
