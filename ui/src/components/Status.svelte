<!-- @component An HTTP status, or the lack of one. -->
<script lang="ts">
  let { status }: { status: number | null } = $props();
  const tone = $derived(status === null || status >= 400 ? 'bad' : status >= 300 ? 'info' : 'good');
</script>

<span class="badge {tone}">{status ?? 'No reply'}</span>
