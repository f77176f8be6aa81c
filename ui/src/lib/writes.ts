import type { Profile } from '../api/types/core';
import { confirm } from './confirm.svelte';

export const isWrite = (method: string) => !['GET', 'HEAD', 'OPTIONS'].includes(method);

/** Whether to go ahead with a request. One that can change real data is asked about first. */
export async function maySend(method: string, profile: Profile | undefined): Promise<boolean> {
  if (!isWrite(method) || !profile?.real) return true;
  return confirm({
    title: `Send this ${method} to ${new URL(profile.host).host}?`,
    text: 'This is not the sandbox. The request may change real data, and it cannot be undone from here.',
    action: `Send ${method}`,
    danger: true,
  });
}
