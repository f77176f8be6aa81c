<!-- @component Says that something is under way. -->
<script lang="ts">
  let { label }: { label: string } = $props();
</script>

<span class="spinner muted" role="status">{label}</span>

<style>
  .spinner {
    display: inline-flex;
    align-items: center;
    gap: 8px;
  }
  .spinner::before {
    content: '';
    flex: none;
    width: 14px;
    height: 14px;
    border: 2px solid var(--line);
    border-top-color: var(--accent);
    border-radius: 50%;
  }
  @media (prefers-reduced-motion: no-preference) {
    .spinner::before {
      animation: turn 0.9s steps(12) infinite;
    }
  }
  @keyframes turn {
    to {
      rotate: 1turn;
    }
  }
</style>
