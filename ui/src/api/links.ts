import { call, callJob, channel } from './call';
import type { Description } from './types/link-fields';
import type { PasteSource, VerifiedPaste } from './types/link-report';
import type { LinkDraft, LinkForm, LinkSettings, SentLink } from './types/link-tester';
import type { LinkRequest } from './types/links';

export const linkProtocols = () => call<Description[]>('link_protocols');
export const linkExample = (protocol: string) => call<[string, string][]>('link_example', { protocol });
export const buildLink = (form: LinkForm) => call<LinkDraft>('link_build', { form });
/** Gives an LTI 1.3 launch from the sandbox, and the values that check it. */
export const launchExample = () => call<[string, [string, string][]]>('link_launch_example');
export const fetchKeys = (addresses: string) => call<string>('link_fetch_keys', { addresses });

export const watchDrops = (receive: (path: string) => void) =>
  call('link_watch_drops', { watcher: channel(receive) });
export const openFile = (path: string) => call('link_open_file', { path });
export const closeFile = () => call('link_close_file');

export const detectProtocols = (source: PasteSource) => call<string[]>('link_detect', { source });
export const verifyLinks = (
  source: PasteSource,
  protocol: string | null,
  forms: LinkForm[],
  chosen: number | null,
) => call<VerifiedPaste>('link_verify', { source, protocol, forms, chosen });
export const sendLink = (link: LinkRequest, signal: AbortSignal) =>
  callJob<SentLink>('link_send', { link }, signal);
export const openLink = (link: LinkRequest) => call('link_open', { link });

export const savedSettings = () => call<LinkSettings[]>('link_saved');
export const saveSettings = (name: string, form: LinkForm) => call<LinkSettings>('link_save', { name, form });
export const removeSettings = (name: string) => call('link_remove', { name });
