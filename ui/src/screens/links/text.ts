import type { LinkRequest } from '../../api/types/links';

/** What the core writes in place of a secret. */
export const MASK = '••••••••';

/** The most characters of one value that are put on screen. */
const SHOWN = 4000;

/** The address, and the form on a second line if there is one. Verifying reads this back. */
export const linkText = ({ url, body }: LinkRequest) => (body === null ? url : `${url}\n${body}`);

export function shorten(text: string): string {
  const more = text.length - SHOWN;
  return more > 0 ? `${text.slice(0, SHOWN)}… and ${more.toLocaleString()} more characters` : text;
}
