<!-- @component A screen with one thing to say, in the middle of the window. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import logo from '../../../../icons/icon.svg';

  let { title, text, children }: { title: string; text: string; children: Snippet } = $props();
</script>

<div class="splash stack">
  <img src={logo} alt="" width="72" height="72" />
  <h1>{title}</h1>
  <p class="muted">{text}</p>
  {@render children()}
</div>

<style>
  .splash {
    align-items: center;
    max-width: 640px;
    margin: auto;
    padding: 20px 20px 8vh;
    text-align: center;
  }
  h1 {
    max-width: 100%;
    font-size: 26px;
  }
  p {
    max-width: 440px;
    margin-bottom: 12px;
    font-size: 15px;
  }
  @media (max-height: 380px) {
    img {
      display: none;
    }
  }
</style>
