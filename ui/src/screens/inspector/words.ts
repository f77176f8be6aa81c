import type { Reason, Tamper } from '../../api/types/client';

export const REASONS: Record<Reason, string> = {
  first: '',
  clock_corrected: 'Retry, clock corrected',
  rate_limited: 'Retry, after the rate limit',
  passing_fault: 'Retry',
  redirect: 'Redirect',
};

/** The ways to break a request that has these `x_` parameters. */
export function faults(parameters: string[]): [string, Tamper][] {
  const signatures = parameters.filter((name) => name === 'x_c' || name === 'x_d');
  return [
    ['Stale time: sign it for an hour ago', { fault: 'stale_time' }],
    ...signatures.map((parameter): [string, Tamper] => [
      `Wrong signature in ${parameter}`,
      { fault: 'wrong_signature', parameter },
    ]),
    ...parameters.map((parameter): [string, Tamper] => [
      `Leave out ${parameter}`,
      { fault: 'leave_out', parameter },
    ]),
  ];
}

/** The ways to break a request that has an OAuth 2 token. */
export const TOKEN_FAULTS: [string, Tamper][] = [
  ['Wrong token', { fault: 'wrong_signature', parameter: 'Authorization' }],
  ['Leave out the token', { fault: 'leave_out', parameter: 'Authorization' }],
];

const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });
const DAY = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric' });

/** The time of day, with the date unless that is today. */
export function formatTime(milliseconds: number): string {
  const day = DAY.format(milliseconds);
  return `${day === DAY.format() ? '' : `${day}, `}${CLOCK.format(milliseconds)}`;
}
