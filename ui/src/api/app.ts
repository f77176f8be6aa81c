import { call, channel } from './call';
import type { Appearance, Overview } from './types/window';

export const watchOverview = (receive: (overview: Overview) => void) =>
  call<Overview>('app_watch', { watcher: channel(receive) });
export const setAppearance = (appearance: Appearance) => call('app_set_appearance', { appearance });
export const bugReport = () => call<string>('app_bug_report');

// Each of the system's dialogs gives `null` if it is dismissed.
export const chooseFile = (title: string) => call<string | null>('app_choose_file', { title });
export const chooseFolder = (title: string) => call<string | null>('app_choose_folder', { title });
export const chooseSavePath = (title: string, name: string) =>
  call<string | null>('app_choose_save_path', { title, name });
