import { randomUUID } from 'node:crypto';
import type { HttpReply, HttpRequest, Operation, RemainingWork } from '../../core/src/index.js';
import { digestOf, retryIdentities } from '../../support/src/index.js';
import { type Fingerprint, fingerprintOf } from './fingerprint.js';
import { KEY_HEADER, keyOf } from './idempotency-key.js';
import type { IdempotencyClaim, IdempotencyRecord } from './idempotency-store.js';
import type { KeyKeeper } from './key-keeper.js';
import { KEY_MISSING, KEY_REUSED, refusal, STILL_RUNNING, tryAgain } from './problems.js';
import { toReplay, toStored } from './stored-reply.js';

export interface RouteRules {
  readonly required: boolean;
  readonly ttl: number;
  readonly maxReplySize: number;
  readonly callerIdOf: (request: HttpRequest) => Promise<string>;
}

/** How far the handler of one request has got. */
interface Run {
  state: 'unstarted' | 'running' | 'succeeded' | 'failed';
  ended?: Promise<unknown>;
}

/** Refusals that invite the same request again. */
const PASSING_STATUSES = new Set([408, 425, 429]);

/** The way of a request through one idempotent operation. */
export class IdempotentRoute {
  private readonly runs = new WeakMap<HttpRequest, Run>();
  private readonly fingerprint: Fingerprint;

  constructor(
    private readonly operation: Operation,
    private readonly keys: KeyKeeper,
    private readonly rules: RouteRules,
  ) {
    this.fingerprint = fingerprintOf(operation);
  }

  async reply(request: HttpRequest, rest: RemainingWork): Promise<HttpReply | undefined> {
    const key = keyOf(request);
    if (key === undefined && this.rules.required) {
      throw refusal(KEY_MISSING, `This operation needs an ${KEY_HEADER} header, with a new UUID for each new request.`);
    }
    if (key === undefined) return rest.reply();

    const claim: IdempotencyClaim = {
      key: digestOf(await this.rules.callerIdOf(request), this.operation.operationId, key),
      owner: randomUUID(),
      fingerprint: await this.fingerprint(request, rest),
    };
    const earlier = await this.keys.take(claim);
    if (earlier) return answerFrom(earlier, claim);

    const run: Run = { state: 'unstarted' };
    this.runs.set(request, run);
    retryIdentities.set(request, digestOf(claim.key, claim.fingerprint));
    const reply = await rest.reply();
    if (run.state !== 'running') return this.conclude(claim, run, reply);
    // An interceptor has given up on the handler, which keeps its key for as long as it runs.
    run.ended!.then(() => this.conclude(claim, run, undefined)).catch(() => undefined);
    return reply;
  }

  watch(request: HttpRequest, dispatch: () => unknown): unknown {
    const run = this.runs.get(request);
    if (!run) return dispatch();
    run.state = 'running';
    const result = (async () => dispatch())();
    run.ended = result.then(
      () => (run.state = 'succeeded'),
      () => (run.state = 'failed'),
    );
    return result;
  }

  /** Once the handler has succeeded, whatever is answered stands, a 500 too: the effect is there. */
  private async conclude(
    claim: IdempotencyClaim,
    { state }: Run,
    reply: HttpReply | undefined,
  ): Promise<HttpReply | undefined> {
    const isRefused = state === 'failed' && reply && reply.status < 500 && !PASSING_STATUSES.has(reply.status);
    if (state !== 'succeeded' && !isRefused) return this.keys.release(claim).then(() => reply);
    const other = await this.keys.complete(claim, toStored(reply, this.rules.maxReplySize), this.rules.ttl);
    return other ? answerFrom(other, claim) : reply;
  }
}

function answerFrom({ fingerprint, reply }: IdempotencyRecord, claim: IdempotencyClaim): HttpReply {
  if (fingerprint !== claim.fingerprint) {
    throw refusal(KEY_REUSED, `This ${KEY_HEADER} was used with another payload. Use a new key for a new request.`);
  }
  if (reply === undefined)
    throw tryAgain(STILL_RUNNING, 'The first request with this key has not finished. Try again.');
  return toReplay(reply);
}
