import { call, callJob, channel } from './call';
import type {
  Agenda,
  CourseChoices,
  CoursePage,
  FileList,
  MirroredFile,
  MirrorProgress,
  MirrorOutcome,
  OwnTask,
  Round,
  RoundOutcome,
  SearchResults,
} from './types/learner';
import type { CourseStanding } from './types/standing';

/** The commands for the learner who is signed in to `profile`. */
export const learnerApi = (profile: string) => ({
  today: () => call<Agenda>('learner_today', { profile }),
  course: (course: string) => call<CoursePage>('learner_course', { profile, course }),
  files: () => call<FileList>('learner_files', { profile }),
  search: (query: string) => call<SearchResults>('learner_search', { profile, query }),

  refresh: (round: Round, signal: AbortSignal) =>
    callJob<RoundOutcome>('learner_refresh', { profile, round }, signal),
  needsFullRound: () => call<boolean>('learner_needs_full_round', { profile }),

  /** `when` is a date, a date with a local time, or an instant. With no `id` the task is new. */
  saveTask: ({ course_id: course, ...task }: Omit<OwnTask, 'id'> & { id?: string }) =>
    call<OwnTask>('plan_save_task', { profile, course, ...task }),
  removeTask: (id: string) => call<OwnTask>('plan_remove_task', { profile, id }),
  chooseForCourse: (course: string, choices: CourseChoices) =>
    call('plan_choose_for_course', { profile, course, choices }),

  standings: () => call<CourseStanding[]>('standing_all', { profile }),
  /** With points `supposed` for some items, by their IDs. */
  standing: (course: string, supposed: Record<string, number | undefined>, target?: number) =>
    call<CourseStanding>('standing_course', { profile, course, supposed, target }),
  /** Fetches the gradebooks' rules: `all` of them, or only the old ones. */
  refreshRules: (all: boolean) => call('standing_refresh', { profile, all }),
  setWeights: (course: string, weights: Record<string, number>) =>
    call('standing_set_weights', { profile, course, weights }),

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
    callJob<MirrorOutcome>('learner_mirror', { profile, folder, progress: channel(report) }, signal),
  /** The files that are in the mirror's folder, by their routes. */
  mirrored: () => call<Record<string, MirroredFile>>('learner_mirrored', { profile }),
  openMirrored: (route: string) => call('learner_open_mirrored', { profile, route }),
  showMirror: () => call('learner_show_mirror', { profile }),
});

export type LearnerApi = ReturnType<typeof learnerApi>;
