<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Empty from '../../../components/Empty.svelte';
  import Problem from '../../../components/Problem.svelte';
  import { getHome } from '../home.svelte';
  import CourseDot from '../parts/CourseDot.svelte';
  import Download from '../parts/Download.svelte';
  import Frame from '../parts/Frame.svelte';
  import Gaps from '../parts/Gaps.svelte';
  import Paged from '../parts/Paged.svelte';
  import { Stored } from '../stored.svelte';
  import LeftOut from './LeftOut.svelte';
  import Mirror from './Mirror.svelte';

  const home = getHome();
  const stored = new Stored(home.api.files);
  const page = $derived(stored.value);
  // Only a sync finds out which files the server withholds.
  const withheld = $derived.by(() => {
    const { outcome } = home.transfers;
    return typeof outcome === 'object' ? outcome.left_out.filter(({ why }) => why === 'withheld') : [];
  });
</script>

<Frame title="Files">
  {#snippet children({ courses })}
    <Mirror />
    <Problem error={stored.task.error} retry={stored.read} />
    {#if page}
      <Gaps gaps={page.unavailable} />
      <LeftOut items={[...page.left_out, ...withheld]} />
      {#each courses as course (course.id)}
        {@const files = page.files.filter((listed) => listed.course_id === course.id)}
        {#if files.length > 0}
          <section class="stack">
            <h2>
              <CourseDot course={course.id} size={10} />{course.name}
              <span class="badge">{files.length}</span>
            </h2>
            <Paged items={files} size={12} key={({ file }) => file.route}>
              {#snippet row({ file, folder })}
                <div class="file">
                  <p class="grow">
                    <span class="clip" title={file.name}>{file.name}</span>
                    <span class="clip muted small">{folder.slice(1).join(' › ')}</span>
                  </p>
                  <Download {file} compact />
                </div>
              {/snippet}
            </Paged>
          </section>
        {/if}
      {/each}
      {#if page.files.length === 0}
        <Empty
          icon={FolderOpen}
          title="No files were found"
          text="Course content, attachments and what you hand in appear here."
        />
      {/if}
    {/if}
  {/snippet}
</Frame>

<style>
  section {
    gap: 6px;
  }
  h2,
  .file {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .file {
    padding: 3px 6px 3px 16px;
  }
  p {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    gap: 0 10px;
  }
</style>
