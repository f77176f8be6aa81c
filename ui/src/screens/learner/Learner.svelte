<script lang="ts">
  import type { Profile } from '../../api/types/core';
  import Page from '../../components/Page.svelte';
  import type { LearnerPage } from '../../lib/app.svelte';

  let { page, profile }: { page: LearnerPage; profile: Profile } = $props();
</script>

<Page title={page}>{profile.name}</Page>
