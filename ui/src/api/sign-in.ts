import { call } from './call';

/** How it goes, failures included, arrives with the overview. */
export const startSignIn = (profile: string, inBrowser = false) =>
  call('sign_in_start', { profile, inBrowser });
export const agreeToHosts = (agrees: boolean) => call('sign_in_agree', { agrees });
export const useBrowser = () => call('sign_in_use_browser');
export const pasteCallback = (callback: string) => call('sign_in_paste', { callback });
export const confirmAccount = (isTheirs: boolean) => call('sign_in_confirm', { isTheirs });
export const cancelSignIn = () => call('sign_in_cancel');
export const dismissSetback = () => call('sign_in_dismiss');
