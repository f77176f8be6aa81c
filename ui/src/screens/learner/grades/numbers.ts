import type { Grade } from '../../../api/types/learner';

export const formatNumber = (number: number) =>
  number.toLocaleString(undefined, { maximumFractionDigits: 2 });

export const formatPercent = (percent: number) =>
  `${percent.toLocaleString(undefined, { maximumFractionDigits: 1 })}%`;

/** Brightspace's own total, as it shows it. */
export const formatTotal = ({ displayed, points, out_of }: Grade) =>
  displayed ?? [points, out_of].flatMap((it) => (it === null ? [] : formatNumber(it))).join(' / ');

/** Reads "8.5", "8,5", or "85%" of `whole`. Gives `undefined` for a blank, and NaN for anything else. */
export function readNumber(text: string | undefined, whole = 100): number | undefined {
  if (!text?.trim()) return undefined;
  const [, digits, percent] = /^(\d+[.,]?\d*|[.,]\d+)\s*(%?)$/.exec(text.trim()) ?? [];
  const number = Number(digits?.replace(',', '.'));
  return percent ? (number * whole) / 100 : number;
}
