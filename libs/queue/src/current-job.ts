import { AsyncLocalStorage } from 'node:async_hooks';

/** The job that a handler is running in. */
export interface CurrentJob {
  /** The same in every attempt, so a unique column can make the effect happen once. */
  readonly id: string;
  /** From 1. It also counts the attempts whose worker died. */
  readonly attempt: number;
  /** Shows a percentage on the status route. An outage of Redis does not make it reject. */
  reportProgress(percent: number): Promise<void>;
}

export const jobScope = new AsyncLocalStorage<CurrentJob>();

/** Nothing, where the command came straight from the bus, as from a saga or a test. */
export const currentJob = (): CurrentJob | undefined => jobScope.getStore();
