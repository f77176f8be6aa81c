<!-- @component A course's nickname and switches. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import Dialog from '../../../components/Dialog.svelte';
  import Field from '../../../components/Field.svelte';
  import Problem from '../../../components/Problem.svelte';
  import { Task } from '../../../lib/task.svelte';
  import { getHome } from '../home.svelte';

  const SWITCHES = [
    ['deadlines', 'List its deadlines'],
    ['notices', 'Send reminders and notices about it'],
    ['mirror', 'Mirror its files'],
  ] as const;

  let { course }: { course: string } = $props();
  const home = getHome();
  const id = untrack(() => course);
  const choices = $state({
    nickname: '',
    deadlines: true,
    notices: true,
    mirror: true,
    ...home.today?.plan.courses[id],
  });
  const saving = new Task();
  const onclose = () => (home.choosingFor = undefined);

  const save = () =>
    saving.run(async () => {
      await home.api.chooseForCourse(id, choices);
      await home.reload();
      onclose();
    });
</script>

<Dialog title="Customise {home.course(id)?.name}" {onclose} onsubmit={save}>
  <Field
    label="Nickname"
    hint="Only you see it. Leave it empty for the course’s own name."
    bind:value={choices.nickname}
  />
  <div>
    {#each SWITCHES as [name, label] (name)}
      <p><label class="check"><input type="checkbox" bind:checked={choices[name]} />{label}</label></p>
    {/each}
  </div>
  <Problem error={saving.error} />
  {#snippet actions()}<button class="primary" disabled={saving.busy}>Save</button>{/snippet}
</Dialog>
