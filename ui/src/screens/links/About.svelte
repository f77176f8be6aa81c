<!-- @component What a protocol signs, what it does not protect against, and what could not be confirmed. -->
<script lang="ts">
  import type { Description } from '../../api/types/link-fields';

  let { protocol }: { protocol: Description } = $props();
</script>

<div class="about card stack">
  <h2>About {protocol.title}</h2>
  <p>{protocol.summary}</p>
  <p><strong>Weaknesses.</strong> {protocol.weaknesses}</p>
  <p><strong>Not confirmed.</strong> {protocol.unconfirmed}</p>
</div>

<style>
  .about {
    gap: 6px;
  }
  strong {
    font-weight: 600;
  }
</style>
