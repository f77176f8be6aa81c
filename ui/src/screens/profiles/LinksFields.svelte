<!-- @component The boxes for a learner's two links, with where to find each. -->
<script lang="ts">
  import type { LinksForm } from '../../api/types/core';
  import Field from '../../components/Field.svelte';

  interface Props {
    form: LinksForm;
    /** Which links are stored already, and stay if their box is left empty. */
    stored?: { calendar: boolean; news: boolean };
  }
  let { form = $bindable(), stored }: Props = $props();
</script>

<ol>
  <li>
    In Brightspace, open <strong>Calendar</strong>, then <strong>Settings</strong>, and turn on
    <strong>Enable Calendar Feeds</strong>.
  </li>
  <li>
    Choose <strong>Subscribe</strong>, pick <strong>All Calendars and Tasks</strong>, and copy the link.
  </li>
</ol>
<Field
  label="Calendar link"
  secret
  placeholder={stored?.calendar ? 'Unchanged' : 'Paste it here'}
  hint="Anyone who has the link can read your calendar, so it is kept in this computer’s keychain."
  bind:value={form.calendar}
/>
<details open={!!stored}>
  <summary>Announcements too, if you like</summary>
  <div class="stack">
    <p>
      On any course’s home page, open the menu of <strong>Announcements</strong>, choose <strong>RSS</strong>,
      and copy the link. One link serves every course.
    </p>
    <Field
      label="Announcements link"
      secret
      placeholder={stored?.news ? 'Unchanged' : ''}
      bind:value={form.news}
    />
  </div>
</details>

<style>
  ol {
    margin: 0;
    padding-left: 20px;
  }
  li + li {
    margin-top: 4px;
  }
  details .stack {
    gap: 8px;
    margin-top: 8px;
  }
</style>
