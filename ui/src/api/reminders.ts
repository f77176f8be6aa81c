import { call } from './call';
import type { Preferences, RemindersStatus, ScheduledMirror } from './types/reminders';

export const remindersStatus = (profile?: string) => call<RemindersStatus>('reminders_status', { profile });
export const switchReminders = (on: boolean) => call('reminders_switch', { on });
export const setPreferences = (preferences: Preferences) =>
  call('reminders_set_preferences', { preferences });
export const setScheduledMirror = (profile: string, mirror: ScheduledMirror) =>
  call('reminders_set_mirror', { profile, mirror });
