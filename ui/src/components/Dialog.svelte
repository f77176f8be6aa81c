<!-- @component A modal form, open for as long as it is rendered. Enter submits it and Escape closes it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    onclose: () => void;
    onsubmit?: () => void;
    /** The label of the button that closes it. */
    close?: string;
    children: Snippet;
    actions?: Snippet;
  }
  let { title, onclose, onsubmit, close = 'Cancel', children, actions }: Props = $props();
  const id = $props.id();

  function show(dialog: HTMLDialogElement) {
    const opener = document.activeElement;
    dialog.showModal();
    // By the time this runs the dialog has left the page, so it cannot hand the focus back itself.
    return () => opener instanceof HTMLElement && opener.focus();
  }

  function submit(event: Event) {
    event.preventDefault();
    onsubmit?.();
  }
</script>

<dialog aria-labelledby={id} {onclose} {@attach show}>
  <form class="stack" onsubmit={submit} novalidate>
    <h2 {id}>{title}</h2>
    {@render children()}
    <div class="row">
      <button type="button" onclick={onclose}>{close}</button>
      {@render actions?.()}
    </div>
  </form>
</dialog>

<style>
  dialog {
    width: 520px;
    max-width: calc(100vw - 24px);
    max-height: calc(100vh - 24px);
    padding: 20px;
    border: 1px solid var(--line);
    border-radius: 14px;
    background: var(--surface);
    box-shadow: var(--shadow);
    color: inherit;
    scroll-padding-bottom: 64px;
  }
  dialog::backdrop {
    background: rgb(10 12 20 / 45%);
  }
  h2 {
    font-size: 17px;
  }
  .row {
    position: sticky;
    bottom: -20px;
    justify-content: flex-end;
    margin: -2px -4px -20px;
    padding: 8px 4px 16px;
    background: var(--surface);
  }
</style>
