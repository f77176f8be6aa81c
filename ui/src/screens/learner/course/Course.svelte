<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import Award from '@lucide/svelte/icons/award';
  import CircleHelp from '@lucide/svelte/icons/circle-help';
  import ClipboardList from '@lucide/svelte/icons/clipboard-list';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import Library from '@lucide/svelte/icons/library';
  import Megaphone from '@lucide/svelte/icons/megaphone';
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import { untrack } from 'svelte';
  import type { Source } from '../../../api/types/learner';
  import Empty from '../../../components/Empty.svelte';
  import NeedsApi from '../../../components/NeedsApi.svelte';
  import Problem from '../../../components/Problem.svelte';
  import Tabs from '../../../components/Tabs.svelte';
  import { app, linksOf } from '../../../lib/app.svelte';
  import { getHome, type Place, type Tab } from '../home.svelte';
  import Frame from '../parts/Frame.svelte';
  import Gaps from '../parts/Gaps.svelte';
  import Paged from '../parts/Paged.svelte';
  import { Stored } from '../stored.svelte';
  import AnnouncementRow from './AnnouncementRow.svelte';
  import AssignmentRow from './AssignmentRow.svelte';
  import GradeRow from './GradeRow.svelte';
  import Modules from './Modules.svelte';

  const TABS = {
    Announcements: {
      list: 'announcements',
      sources: ['news'],
      icon: Megaphone,
      none: 'No announcements yet',
    },
    Grades: {
      list: 'grades',
      sources: ['grades', 'final_grade'],
      icon: Award,
      none: 'No grades have been released',
    },
    Assignments: {
      list: 'assignments',
      sources: ['assignments'],
      icon: ClipboardList,
      none: 'No assignments yet',
    },
    Content: { list: 'modules', sources: ['content'], icon: Library, none: 'No content yet' },
  } as const;

  let { place }: { place: Place } = $props();
  const home = getHome();
  const id = untrack(() => place.course);
  const course = $derived(home.course(id));
  const stored = new Stored(() => home.api.course(id));
  const page = $derived(stored.value);
  /** Under a nickname, the course's own name stands with its code. */
  const subtitle = $derived(
    [page?.course.name !== course?.name && page?.course.name, course?.code].filter(Boolean).join(' · '),
  );
  let tab = $state<Tab>(untrack(() => place.tab) ?? 'Announcements');
  /** The item that was asked for, until another tab is chosen. */
  let wanted = $state(untrack(() => place.item));
  const links = $derived(linksOf(app.profile));
  const key = (item: { id: string }) => item.id;
</script>

<Frame title={course?.name ?? 'Course'} {subtitle}>
  {#snippet extra()}
    <button onclick={() => app.go('courses')}><ArrowLeft size={16} />All courses</button>
    {#if course}
      <button onclick={() => (home.choosingFor = id)}><SlidersHorizontal size={15} />Customise</button>
      <button onclick={() => home.openInBrowser(course.url)}>
        <ExternalLink size={15} />Open in Brightspace
      </button>
    {/if}
  {/snippet}

  <Problem error={stored.task.error} retry={stored.read} />
  {#if page}
    {@const { list, sources, icon, none } = TABS[tab]}
    {@const gaps = page.unavailable.filter((gap) => (sources as readonly Source[]).includes(gap.source))}
    <Tabs
      label="Parts of the course"
      tabs={id === home.today?.organisation?.id ? ['Announcements'] : (Object.keys(TABS) as Tab[])}
      bind:chosen={() => tab, (chosen) => ([tab, wanted] = [chosen, undefined])}
    >
      {#if links && tab !== 'Announcements'}
        <NeedsApi what={tab === 'Content' ? 'Content needs' : `${tab} need`} />
      {:else if links && !links.news && page.announcements.length === 0}
        <Empty {icon} title="Announcements need a link of their own" text="One link serves every course.">
          <button class="primary" onclick={() => (app.editing = app.profile)}>Add announcements</button>
        </Empty>
      {:else if page[list].length === 0 && gaps[0]}
        <Empty icon={CircleHelp} title="{tab} could not be read" text={gaps[0].reason}>
          <button onclick={() => page && home.openInBrowser(page.course.url)}>Look in Brightspace</button>
        </Empty>
      {:else if page[list].length === 0}
        <Empty {icon} title={none} />
      {:else}
        <Gaps {gaps} />
        {#if tab === 'Announcements'}
          <Paged items={page.announcements} size={20} {key} {wanted}>
            {#snippet row(item)}<AnnouncementRow {item} course={id} />{/snippet}
          </Paged>
        {:else if tab === 'Grades'}
          <Paged items={page.grades} {key} {wanted}>
            {#snippet row(grade)}<GradeRow {grade} />{/snippet}
          </Paged>
        {:else if tab === 'Assignments'}
          <Paged items={page.assignments} {key} {wanted}>
            {#snippet row(item)}<AssignmentRow {item} />{/snippet}
          </Paged>
        {:else}
          <Modules modules={page.modules} {wanted} />
        {/if}
      {/if}
    </Tabs>
  {/if}
</Frame>
