import { tick } from 'svelte';

/** Puts the cursor in the field with this name, once it is on screen. */
export async function focusOn(field: string) {
  await tick();
  const box = document.querySelector(`[data-field="${CSS.escape(field)}"]`);
  box?.closest('details')?.setAttribute('open', '');
  box?.querySelector<HTMLElement>('input, textarea, select')?.focus();
}
