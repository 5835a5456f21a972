import { isPromise, type MaybeAsync } from '../../../support/src/index.js';
import type { SchemaResult } from '../declare/matches-schema.decorator.js';

/**
 * What Standard Schemas said about one request. Binding is synchronous, so where a schema answers later,
 * the request is bound again once it has. Each schema still judges each value once.
 */
export class SchemaAnswers {
  private answers: MaybeAsync<SchemaResult>[] = [];
  private next = 0;
  isWaiting = false;

  /** Nothing, while the answer is not there yet. */
  of(ask: () => MaybeAsync<SchemaResult>): SchemaResult | undefined {
    const answer = (this.answers[this.next++] ??= ask());
    if (!isPromise(answer)) return answer;
    // Binding may end with an error before anything waits for this.
    answer.catch(() => undefined);
    this.isWaiting = true;
    return undefined;
  }

  /** Waits for every answer, to give them again in the same order. */
  async settle(): Promise<void> {
    this.answers = await Promise.all(this.answers);
    this.next = 0;
    this.isWaiting = false;
  }
}
