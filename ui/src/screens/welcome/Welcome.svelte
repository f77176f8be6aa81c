<script lang="ts">
  import FlaskConical from '@lucide/svelte/icons/flask-conical';
  import School from '@lucide/svelte/icons/school';
  import { app } from '../../lib/app.svelte';
  import { trySandbox } from '../profiles/actions';
  import Splash from './Splash.svelte';
</script>

<Splash
  title="Welcome to Valence Desktop"
  text="What is due, your grades, news and files from Brightspace, in one calm place."
>
  <div class="choices">
    <button class="card" onclick={() => app.go('connect')}>
      <span class="toned info"><School size={26} /></span>
      <strong>Connect to my institution</strong>
      <span class="muted">With your own calendar link, or with what an administrator gave you.</span>
    </button>
    <button class="card" onclick={trySandbox}>
      <span class="toned info"><FlaskConical size={26} /></span>
      <strong>Try the sandbox</strong>
      <span class="muted">A make-believe Brightspace on this computer. It needs no account.</span>
    </button>
  </div>
</Splash>

<style>
  .choices {
    display: flex;
    flex-wrap: wrap;
    gap: 14px;
  }
  button {
    flex: 1 1 220px;
    flex-direction: column;
    justify-content: flex-start;
    gap: 4px;
    padding: 22px 20px;
    border-radius: 12px;
    font-weight: normal;
  }
  strong {
    font-size: 15px;
  }
</style>
