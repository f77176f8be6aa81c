import { call, callJob, channel } from './call';
import type { AppError } from './types/core';
import type {
  CoursePage,
  FilesPage,
  MirrorProgress,
  MirrorReport,
  SearchResults,
  Today,
} from './types/learner';

/** The commands for the learner who is signed in to `profile`. */
export const learnerApi = (profile: string) => ({
  today: () => call<Today>('learner_today', { profile }),
  course: (course: string) => call<CoursePage>('learner_course', { profile, course }),
  files: () => call<FilesPage>('learner_files', { profile }),
  search: (query: string) => call<SearchResults>('learner_search', { profile, query }),

  refresh: (signal: AbortSignal) => callJob<null>('learner_refresh', { profile }, signal),
  /** Gives the round's failure, if any, and the milliseconds until the next round. */
  refreshIdle: () => call<[AppError | null, number]>('learner_refresh_idle', { profile }),
  idleWait: () => call<number>('learner_idle_wait'),

  tick: (deadline: string, done: boolean) => call('learner_tick', { profile, deadline, done }),
  recordVisit: (seen: string) => call('learner_record_visit', { profile, seen }),
  exportCalendar: (path: string) => call('learner_export_calendar', { profile, path }),
  openLink: (link: string) => call('learner_open_link', { profile, link }),

  /** Gives the path of the saved file. */
  download: (route: string, report: (bytes: [number, number | null]) => void, signal: AbortSignal) =>
    callJob<string>('learner_download', { profile, route, progress: channel(report) }, signal),
  showDownloads: () => call('learner_show_downloads'),
  mirrorFolder: () => call<string>('learner_mirror_folder', { profile }),
  mirror: (folder: string, report: (progress: MirrorProgress) => void, signal: AbortSignal) =>
    callJob<MirrorReport>('learner_mirror', { profile, folder, progress: channel(report) }, signal),
  showMirror: () => call('learner_show_mirror', { profile }),
});

export type LearnerApi = ReturnType<typeof learnerApi>;
