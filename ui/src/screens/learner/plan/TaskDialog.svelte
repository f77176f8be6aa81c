<!-- @component Writes, changes or deletes one of the learner's own tasks. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { OwnTask } from '../../../api/types/learner';
  import Dialog from '../../../components/Dialog.svelte';
  import Field from '../../../components/Field.svelte';
  import Problem from '../../../components/Problem.svelte';
  import { Task } from '../../../lib/task.svelte';
  import { offerUndo } from '../../../lib/toast.svelte';
  import { isWholeDay, localDate, localTime } from '../dates';
  import { getHome } from '../home.svelte';

  let { task }: { task: Partial<OwnTask> } = $props();
  const home = getHome();
  const { id, when = localDate(home.now), ...given } = untrack(() => task);
  const before = home.today?.plan.tasks.find((it) => it.id === id);
  const hasTime = !isWholeDay(when);
  let title = $state(given.title ?? '');
  let date = $state(hasTime ? localDate(when) : when);
  let time = $state(hasTime ? localTime(when) : '');
  let course = $state(given.course_id ?? null);
  const courses = $derived(home.today?.courses.filter((it) => it.open || it.id === given.course_id) ?? []);
  const saving = new Task();
  const onclose = () => (home.editingTask = undefined);

  /** Makes a change, and offers to put the task back as it was. */
  async function change(verb: string, work: () => Promise<OwnTask>) {
    const changed = await saving.run(work);
    if (!changed) return;
    await home.reload();
    onclose();
    offerUndo(`${verb} “${changed.title}”.`, async () => {
      await (before ? home.api.saveTask(before) : home.api.removeTask(changed.id));
      await home.reload();
    });
  }

  const save = () =>
    change(id ? 'Changed' : 'Added', () =>
      home.api.saveTask({ id, title, when: `${date} ${time}`, course_id: course }),
    );
</script>

<Dialog title={id ? 'Edit task' : 'New task'} {onclose} onsubmit={save}>
  <Field label="What to do" bind:value={title} />
  <div class="row when">
    <label>Date <input type="date" bind:value={date} /></label>
    <label>Time, if any <input type="text" placeholder="17:00" bind:value={time} /></label>
  </div>
  <label>
    Course
    <select bind:value={course}>
      <option value={null}>None</option>
      {#each courses as { id, name } (id)}<option value={id}>{name}</option>{/each}
    </select>
  </label>
  <p class="muted small">It stays on this computer. Brightspace is not told.</p>
  <Problem error={saving.error} />
  {#snippet actions()}
    {#if id}<button type="button" onclick={() => change('Deleted', () => home.api.removeTask(id))}>
        Delete
      </button>{/if}
    <button class="primary" disabled={saving.busy}>Save</button>
  {/snippet}
</Dialog>

<style>
  label {
    display: flex;
    flex-direction: column;
    gap: 3px;
    font-weight: 600;
  }
  .when label {
    flex: 1 1 140px;
  }
  input,
  select {
    width: 100%;
    height: 34px;
    font-weight: normal;
  }
</style>
