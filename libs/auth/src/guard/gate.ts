import type { HttpRequest } from '../../../core/src/index.js';
import { andThen, isPromise, type MaybeAsync } from '../../../support/src/index.js';
import { AuthenticationFailedEvent, type Publish } from '../events.js';
import type { AuthUser, Caller, ClaimMapping } from '../tokens/caller.js';
import { refusal, TokenError } from '../tokens/token.error.js';
import { type AccessRule, BEARER, type SchemeDemand } from './access-rule.js';
import type { AuthScheme } from './auth-scheme.js';
import type { AuthReply } from './http.js';
import { type Challenges, forbidden, toProblem, unauthenticated } from './refusals.js';
import { asRefusal, type Outcome, type TokenScheme } from './token-scheme.js';

/** Admits a request, or throws the problem to answer with. A token in the cache makes no promise. */
export type Check = (request: HttpRequest, reply: AuthReply | undefined) => MaybeAsync<true>;

type Authenticate = (request: HttpRequest, reply: AuthReply | undefined) => MaybeAsync<Outcome>;

interface GateParts {
  readonly tokens: Pick<TokenScheme, 'authenticate'>;
  /** The word before the token in `Authorization`. */
  readonly tokenType: string;
  readonly mapping: ClaimMapping;
  readonly schemes: () => readonly AuthScheme[];
  readonly loadUser: ((user: AuthUser) => unknown) | undefined;
  readonly publish: Publish;
}

/** A symbol, which nothing that a client sends and no other middleware can set. */
const CALLER = Symbol('caller');
const CHECKED = Symbol('checked');
type Admitted = HttpRequest & { [CALLER]?: Caller; [CHECKED]?: true };

export const callerOf = (request: object): Caller | undefined => (request as Admitted)[CALLER];

/** Notes that a request is a command route's, whose own check decides. */
export function markChecked(request: HttpRequest): HttpRequest {
  (request as Admitted)[CHECKED] = true;
  return request;
}

export const wasChecked = (request: object): boolean => (request as Admitted)[CHECKED] === true;

const isCaller = (outcome: Outcome): outcome is Caller => outcome !== undefined && !(outcome instanceof Error);

/** Turns an access rule into the function that enforces it. */
export class Gate {
  constructor(private readonly parts: GateParts) {}

  schemeNamed(name: string): AuthScheme {
    const [scheme, twin] = this.parts.schemes().filter((candidate) => candidate.name === name);
    if (twin) throw new Error(`two providers are the scheme "${name}". Rename one.`);
    if (!scheme) throw new Error(`no provider is the scheme "${name}". Add one that extends AuthScheme.`);
    return scheme;
  }

  /** `renews` lets the check put new session cookies on the reply. */
  compile({ anyOf, optional }: AccessRule, renews: boolean): Check {
    const names = [...new Set(anyOf.flat().map(({ scheme }) => scheme))];
    const authenticators = names.map((name) => this.authenticatorOf(name));
    const alternatives = anyOf.map((demands) =>
      demands.map((demand) => ({ ...demand, at: names.indexOf(demand.scheme) })),
    );
    const challenges: Challenges = {
      tokenType: names.includes(BEARER) || names.length === 0 ? this.parts.tokenType : undefined,
      others: names.filter((name) => name !== BEARER).map((name) => challengeOf(this.schemeNamed(name))),
    };

    const refuse = (request: HttpRequest, reply: AuthReply | undefined, outcomes: Outcome[]): true => {
      if (optional) return true;
      const errors = outcomes.filter((outcome) => outcome instanceof Error);
      const obstacle = errors.find((error) => !(error instanceof TokenError));
      if (obstacle) throw toProblem(obstacle, reply);
      const recognised = alternatives.find((demands) => demands.every(({ at }) => isCaller(outcomes[at])));
      const unmet = recognised?.find((demand) => !meets(outcomes[demand.at], demand));
      if (unmet) throw forbidden(unmet, (outcomes[unmet.at] as Caller).user, challenges, reply);
      const error = errors[0] as TokenError | undefined;
      this.parts.publish(new AuthenticationFailedEvent(error?.reason ?? 'not-found', request.ip));
      throw unauthenticated(error, challenges, reply);
    };

    const decide = (request: HttpRequest, reply: AuthReply | undefined, outcomes: Outcome[]): MaybeAsync<true> => {
      const met = alternatives.find((demands) => demands.every((demand) => meets(outcomes[demand.at], demand)));
      return met ? accept(request, reply, outcomes[met[0].at] as Caller) : refuse(request, reply, outcomes);
    };

    const accept = (request: HttpRequest, reply: AuthReply | undefined, caller: Caller): MaybeAsync<true> => {
      // A copy, because the cache shares the original between requests.
      const user = { ...caller.user };
      if (!this.parts.loadUser) return admit(request, caller, user);
      return andThen(this.parts.loadUser(user), (loaded) =>
        loaded
          ? admit(request, caller, loaded)
          : refuse(request, reply, [refusal('invalid', 'user', 'The user is not known.')]),
      );
    };

    if (anyOf.flat().length === 1) {
      // The usual rule, one demand on one scheme, needs no lists.
      const [[authenticate], [demand]] = [authenticators, anyOf.flat()];
      return (request, reply) => {
        const outcome = authenticate(request, renews ? reply : undefined);
        if (isPromise(outcome)) return outcome.then((settled) => decide(request, reply, [settled]));
        return meets(outcome, demand) ? accept(request, reply, outcome as Caller) : refuse(request, reply, [outcome]);
      };
    }

    return (request, reply) => {
      const outcomes = authenticators.map((authenticate) => authenticate(request, renews ? reply : undefined));
      if (!outcomes.some(isPromise)) return decide(request, reply, outcomes as Outcome[]);
      return Promise.all(outcomes).then((settled) => decide(request, reply, settled));
    };
  }

  private authenticatorOf(name: string): Authenticate {
    const { tokens, mapping } = this.parts;
    if (name === BEARER) return (request, reply) => tokens.authenticate(request, reply);
    const scheme = this.schemeNamed(name);
    return async (request) => {
      try {
        const claims = await scheme.authenticate(request);
        return typeof claims === 'object' && claims !== null ? mapping.toCaller(claims) : undefined;
      } catch (error) {
        return asRefusal(error);
      }
    };
  }
}

function meets(outcome: Outcome, { roles, scopes }: SchemeDemand): boolean {
  if (!isCaller(outcome)) return false;
  const { user } = outcome;
  if (scopes && !scopes.every((scope) => user.scopes.includes(scope))) return false;
  return !roles || roles.every((anyOf) => anyOf.some((role) => user.roles.includes(role)));
}

function admit(request: Admitted, caller: Caller, user: unknown): true {
  request[CALLER] = caller;
  request.user = user;
  return true;
}

function challengeOf({ challenge, name, securityScheme }: AuthScheme): string {
  if (challenge) return challenge;
  const isBasic = String(securityScheme.scheme).toLowerCase() === 'basic';
  return isBasic ? 'Basic realm="api"' : name.replace(/[^\w.-]/g, '-');
}
