import { call, callJob, channel } from './call';
import type { Arrived, Draft, Found, Route, Row } from './types/console';
import type { Answer } from './types/window';

export const listRoutes = () => call<Route[]>('console_routes');
export const fillVersions = (profile: string, path: string) =>
  call<string>('console_fill_versions', { profile, path });

export const sendDraft = (
  request: { profile: string; draft: Draft; saveTo: string | null },
  progress: (arrived: Arrived) => void,
  signal: AbortSignal,
) => callJob<Answer>('console_send', { ...request, progress: channel(progress) }, signal);

// These are about the last reply's body. A number that comes back is how many rows it has now.
export const bodyRows = (from: number, count: number) => call<Row[]>('console_rows', { from, count });
export const toggleLine = (line: number) => call<number>('console_toggle', { line });
export const foldAll = (fold: boolean) => call<number>('console_fold_all', { fold });
export const findInBody = (query: string, index: number) =>
  call<[Found | null, number]>('console_find', { query, index });
export const bodyText = () => call<string>('console_text');
export const saveBody = (path: string) => call('console_save_body', { path });

export const savedDrafts = () => call<[string, Draft][]>('console_saved');
export const saveDraft = (name: string, draft: Draft) => call('console_save', { name, draft });
export const removeDraft = (name: string) => call('console_remove', { name });
