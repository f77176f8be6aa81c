import { call, callJob } from './call';
import type { Description } from './types/link-fields';
import type { LinkReport } from './types/link-report';
import type { LinkDraft, LinkForm, LinkSettings, SentLink } from './types/link-tester';
import type { LinkRequest } from './types/links';

export const linkProtocols = () => call<Description[]>('link_protocols');
export const linkExample = (protocol: string) => call<[string, string][]>('link_example', { protocol });
export const buildLink = (form: LinkForm) => call<LinkDraft>('link_build', { form });
export const detectProtocol = (text: string) => call<string | null>('link_detect', { text });
/** Gives the report, and its text for passing on. */
export const verifyLink = (text: string, form: LinkForm) =>
  call<[LinkReport, string]>('link_verify', { text, form });
export const sendLink = (link: LinkRequest, signal: AbortSignal) =>
  callJob<SentLink>('link_send', { link }, signal);
export const openLink = (link: LinkRequest) => call('link_open', { link });

export const savedSettings = () => call<LinkSettings[]>('link_saved');
export const saveSettings = (name: string, form: LinkForm) => call<LinkSettings>('link_save', { name, form });
export const removeSettings = (name: string) => call('link_remove', { name });
