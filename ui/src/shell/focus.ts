/**
 * When the control that has the focus leaves the page, gives the focus to what held that control, so that
 * Tab goes on from there and not from the top. Returns a function that stops this.
 */
export function keepFocusInPlace(): () => void {
  let path: HTMLElement[] = [];
  const note = (event: Event) => (path = event.composedPath().filter((node) => node instanceof HTMLElement));

  const observer = new MutationObserver(() => {
    if (document.activeElement !== document.body || path[0]?.isConnected !== false) return;
    const holder = path.find((node) => node.isConnected && node.closest('main, dialog'));
    const heir = holder ?? document.querySelector('main');
    if (heir && !heir.hasAttribute('tabindex')) {
      heir.tabIndex = -1;
      heir.addEventListener('blur', () => heir.removeAttribute('tabindex'), { once: true });
    }
    heir?.focus({ preventScroll: true });
  });

  addEventListener('focusin', note);
  observer.observe(document.body, { childList: true, subtree: true });
  return () => {
    removeEventListener('focusin', note);
    observer.disconnect();
  };
}
