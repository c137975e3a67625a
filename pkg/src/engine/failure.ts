import { LdfedError, type ErrorDetails } from '../api/error.js';

/** The engine throws plain objects. Anything else that comes out of it is our own fault. */
export function toError(thrown: unknown): LdfedError {
  if (thrown instanceof LdfedError) return thrown;
  if (thrown instanceof Object && !(thrown instanceof Error) && 'code' in thrown) {
    return new LdfedError(thrown as ErrorDetails);
  }
  const message = `The engine failed: ${thrown instanceof Error ? thrown.message : String(thrown)}`;
  return new LdfedError({ code: 'INTERNAL', message }, { cause: thrown });
}

export function attempt<T>(call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    throw toError(thrown);
  }
}

export function aborted(signal?: AbortSignal): LdfedError {
  const details = { code: 'ABORTED', message: 'The query was cancelled' } as const;
  return new LdfedError(details, { cause: signal?.reason });
}
