/** How this system writes the key that shortcuts are made with, ready for the other key to follow. */
export const MODIFIER = navigator.userAgent.includes('Macintosh') ? '⌘' : 'Ctrl+';

/** Whether these are the keys that reload a page in a browser. */
export const isReload = ({ key, ctrlKey, metaKey, altKey }: KeyboardEvent) =>
  key === 'F5' || (key.toLowerCase() === 'r' && (ctrlKey || metaKey) && !altKey);
