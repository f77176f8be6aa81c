import { call, callJob } from './call';
import type { Tamper } from './types/client';
import type { Entry, Summary } from './types/history';

/** The entries after `after`, oldest first, and how many there are in all. `null` means every profile's. */
export const historyAfter = (after: number, profile: string | null) =>
  call<[Summary[], number]>('history_after', { after, profile });
/** The calls that have started and not ended, newest first. */
export const callsInFlight = (profile: string | null) => call<Summary[]>('history_in_flight', { profile });
export const historyOfCall = (id: string) => call<Summary[]>('history_of_call', { call: id });
export const historyEntry = (id: number) => call<Entry>('history_entry', { id });
export const clearHistory = () => call('history_clear');
export const resend = (id: number, tamper: Tamper | null, signal: AbortSignal) =>
  callJob<Summary[]>('history_resend', { id, tamper }, signal);
export const curlCommand = (id: number) => call<string>('history_curl', { id });
export const exportHar = (ids: number[], withSignatures: boolean, path: string) =>
  call('history_export', { ids, withSignatures, path });
