import { call } from './call';
import type { AppError, HealthCheck, LinksForm, OAuthForm, Profile, ProfileForm } from './types/core';

export const saveProfile = (id: string | null, form: ProfileForm) =>
  call<Profile>('profile_save', { id, form });
export const saveOAuthProfile = (id: string | null, form: OAuthForm) =>
  call<Profile>('profile_save_oauth', { id, form });
/** What an administrator should register. */
export const oauthSuggestions = () => call<[callback: string, scope: string]>('profile_oauth_suggestions');
/** Gives the profile, and why its links could not be tried or one was dropped. */
export const saveLinks = (id: string | null, form: LinksForm) =>
  call<[Profile, AppError | null]>('profile_save_links', { id, form });
export const messageForAdministrator = () => call<string>('profile_message_for_administrator');
export const sandboxProfile = () => call<Profile>('profile_sandbox');
export const openSandboxControls = () => call('profile_open_sandbox');
export const useProfile = (id: string) => call('profile_use', { id });
export const signOut = (id: string) => call('profile_sign_out', { id });
export const removeProfile = (id: string) => call('profile_remove', { id });
export const importProfile = (path: string) => call<Profile>('profile_import', { path });
export const exportProfile = (id: string, path: string) => call('profile_export', { id, path });
export const setProxy = (id: string, proxy: string) => call<Profile>('profile_set_proxy', { id, proxy });
export const checkProfile = (id: string) => call<HealthCheck[]>('profile_check', { id });
/** Gives what was left in the keychain, if anything. */
export const removeProfileAnyway = (id: string) => call<string | null>('profile_remove_anyway', { id });
