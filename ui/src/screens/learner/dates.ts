import { count } from '../../lib/format';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/** A formatter that is made when first used, since making one is slow. */
function formatter(options: Intl.DateTimeFormatOptions) {
  let made: Intl.DateTimeFormat | undefined;
  return (date: Date | number) => (made ??= new Intl.DateTimeFormat(undefined, options)).format(date);
}

export const formatTime = formatter({ hour: 'numeric', minute: '2-digit' });
export const formatWeekday = formatter({ weekday: 'short' });
export const formatLongDay = formatter({ weekday: 'long', day: 'numeric', month: 'long' });
export const formatMonth = formatter({ month: 'long', year: 'numeric' });
const formatNearDay = formatter({ weekday: 'short', day: 'numeric', month: 'short' });
const formatFarDay = formatter({ day: 'numeric', month: 'short', year: 'numeric' });

/** Whether `when` is a date alone, which is the same date in every time zone. */
export const isWholeDay = (when: string) => !when.includes('T');
const toDate = (when: string) => new Date(isWholeDay(when) ? `${when}T12:00` : when);

const twoDigits = (number: number) => String(number).padStart(2, '0');

/** An instant's date on this computer, as 2027-03-01. */
export function localDate(instant: Date | number | string): string {
  const date = new Date(instant);
  return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}`;
}

/** An instant's time on this computer, as 17:00. */
export function localTime(instant: string): string {
  const date = new Date(instant);
  return `${twoDigits(date.getHours())}:${twoDigits(date.getMinutes())}`;
}

/** Calendar days from `now` to `when`, whatever the clocks do in between. */
export function daysUntil(when: string, now: number): number {
  const dayOf = (date: Date) => Date.UTC(date.getFullYear(), date.getMonth(), date.getDate()) / DAY;
  return dayOf(toDate(when)) - dayOf(new Date(now));
}

export function formatDay(when: string, now: number): string {
  const days = daysUntil(when, now);
  const format = Math.abs(days) < 120 ? formatNearDay : formatFarDay;
  return ['Yesterday', 'Today', 'Tomorrow'][days + 1] ?? format(toDate(when));
}

export function formatWhen(when: string, now: number): string {
  return isWholeDay(when) ? formatDay(when, now) : `${formatDay(when, now)}, ${formatTime(toDate(when))}`;
}

/** "5 minutes", "3 hours", "2 days", rounded down. */
export function formatSpan(milliseconds: number): string {
  if (milliseconds < HOUR) return count(Math.floor(milliseconds / MINUTE), 'minute');
  if (milliseconds < 2 * DAY) return count(Math.floor(milliseconds / HOUR), 'hour');
  return count(Math.floor(milliseconds / DAY), 'day');
}

export function formatAge(instant: string, now: number): string {
  const age = now - Date.parse(instant);
  return age < MINUTE ? 'just now' : `${formatSpan(age)} ago`;
}
