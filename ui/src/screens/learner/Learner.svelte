<!-- @component The learner's pages. Only Today is loaded at start-up. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Profile } from '../../api/types/core';
  import Page from '../../components/Page.svelte';
  import { app, linksOf, type LearnerPage } from '../../lib/app.svelte';
  import { isReload } from '../../lib/keys';
  import { homeOf, setHome } from './home.svelte';
  import Today from './today/Today.svelte';

  const ON_DEMAND = {
    courses: () => import('./Courses.svelte'),
    files: () => import('./files/Files.svelte'),
    grades: () => import('./grades/Grades.svelte'),
    search: () => import('./Search.svelte'),
  };

  /** The pages that links alone cannot fill. */
  const NEED_API: Partial<Record<LearnerPage, string>> = { grades: 'Grades', files: 'Files' };

  let { page, profile }: { page: LearnerPage; profile: Profile } = $props();
  const home = setHome(untrack(() => homeOf(profile)));

  function refreshByKey(event: KeyboardEvent) {
    if (isReload(event)) void home.refresh();
  }
</script>

<svelte:window onkeydown={refreshByKey} />

{#key app.visits}
  {@const place = home.place}
  {#if page === 'today'}
    <Today />
  {:else if place}
    {#await import('./course/Course.svelte') then { default: Course }}<Course {place} />{/await}
  {:else if linksOf(profile) && NEED_API[page]}
    {#await import('../../components/NeedsApi.svelte') then { default: NeedsApi }}
      <Page title={NEED_API[page]}><NeedsApi what="{NEED_API[page]} need" /></Page>
    {/await}
  {:else}
    {#await ON_DEMAND[page]() then { default: Screen }}<Screen />{/await}
  {/if}
{/key}

{#if home.editingTask}
  {@const task = home.editingTask}
  {#await import('./plan/TaskDialog.svelte') then { default: TaskDialog }}<TaskDialog {task} />{/await}
{:else if home.choosingFor}
  {@const course = home.choosingFor}
  {#await import('./plan/CourseDialog.svelte') then { default: CourseDialog }}<CourseDialog
      {course}
    />{/await}
{/if}
