import type { ErrorDetails } from '../../api/error.js';
import type { Job } from '../tasks/protocol.js';

/** What the views can ask of the element. */
export interface Actions {
  run(): void;
  stop(): void;
  edit(changes: Partial<Job>): void;
  /** Parses a query without running it. */
  check(query: string): Promise<ErrorDetails | undefined>;
}
