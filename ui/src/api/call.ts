import { Channel, invoke } from '@tauri-apps/api/core';
import type { AppError } from './types/core';

/** Anything that was thrown, as a code and a message. */
export function asError(thrown: unknown): AppError {
  if (typeof thrown === 'object' && thrown && 'code' in thrown && typeof thrown.code === 'string') {
    return thrown as AppError;
  }
  return { code: 'system', message: thrown instanceof Error ? thrown.message : String(thrown) };
}

/** Runs a command. */
export const call: <T = void>(command: string, args?: Record<string, unknown>) => Promise<T> = invoke;

/** Runs a command that `signal` cancels. It then fails with the code `cancelled`. */
export function callJob<T>(command: string, args: Record<string, unknown>, signal: AbortSignal): Promise<T> {
  const job = crypto.randomUUID();
  const cancel = () => void call('app_cancel', { job });
  signal.addEventListener('abort', cancel);
  return call<T>(command, { ...args, job }).finally(() => signal.removeEventListener('abort', cancel));
}

/** An argument through which a command can send many values. */
export const channel = <T>(receive: (value: T) => void) => new Channel<T>(receive);
