import { toMilliseconds } from '../../../support/src/index.js';
import type { KeyRules } from '../keys/key-options.js';
import { type ClaimPath, type Claims, readClaim } from './claims.js';
import { TokenError, type TokenFailure } from './token.error.js';

/** A key's rules with the defaults filled in. Times are in milliseconds. */
export interface ClaimRules {
  readonly issuers: readonly string[] | undefined;
  readonly audiences: readonly string[] | undefined;
  readonly required: readonly string[] | undefined;
  readonly leeway: number;
  readonly issuedAfter: number | undefined;
  readonly verifyUntil: number;
  readonly checkSessions: boolean;
}

const RULES = [
  'issuer',
  'audience',
  'requiredClaims',
  'leeway',
  'issuedAfter',
  'verifyUntil',
  'checkSessions',
] as const;
const PURPOSE = 'urn:token-purpose:';
const EXPIRED = 'The token has expired.';

export function withDefaults(own: KeyRules, defaults: KeyRules): KeyRules {
  return Object.fromEntries(RULES.map((rule) => [rule, own[rule] ?? defaults[rule]]));
}

export function toClaimRules(own: KeyRules, defaults: KeyRules): ClaimRules {
  const rules = withDefaults(own, defaults);
  return {
    issuers: toNames(rules.issuer, 'issuer'),
    audiences: toNames(rules.audience, 'audience'),
    required: rules.requiredClaims,
    leeway: toMilliseconds(rules.leeway ?? 30, 'leeway'),
    issuedAfter: toTime(rules.issuedAfter, 'issuedAfter'),
    verifyUntil: toTime(rules.verifyUntil, 'verifyUntil') ?? Infinity,
    checkSessions: rules.checkSessions ?? true,
  };
}

/** When, and for what, a token is presented. With no purpose it is an access token. */
export interface Occasion {
  readonly now: number;
  readonly purpose?: string;
}

/** Every rule that the claims break on the given occasion. */
export function checkClaims(
  claims: Claims,
  rules: ClaimRules,
  subjectClaim: ClaimPath,
  { now, purpose }: Occasion,
): TokenFailure[] {
  const failures: TokenFailure[] = [];
  const fail = (constraint: ClaimPath, message: string) => failures.push({ constraint: String(constraint), message });
  const time = (name: string): number | undefined => {
    if (Number.isFinite(claims[name])) return (claims[name] as number) * 1000;
    if (claims[name] !== undefined) fail(name, `The claim ${name} is not a number.`);
    return undefined;
  };

  if (now >= rules.verifyUntil) fail('key', 'The key of the token is retired.');
  for (const name of rules.required ?? [subjectClaim, 'exp']) {
    if (readClaim(claims, name) == null) fail(name, `The claim ${name} is missing.`);
  }
  const subject = readClaim(claims, subjectClaim);
  if (subject != null && !isSubject(subject)) fail(subjectClaim, `The claim ${subjectClaim} names no one.`);

  const [expires, notBefore, issued] = [time('exp'), time('nbf'), time('iat')];
  if (expires !== undefined && now >= expires + rules.leeway) fail('exp', EXPIRED);
  if (notBefore !== undefined && now < notBefore - rules.leeway) fail('nbf', 'The token is not valid yet.');
  if (issued !== undefined && now < issued - rules.leeway) fail('iat', 'The token was issued in the future.');
  // `iat` is in whole seconds, so a token from the same second as the limit passes.
  if (rules.issuedAfter !== undefined && (issued ?? -Infinity) < Math.floor(rules.issuedAfter / 1000) * 1000) {
    fail('iat', 'The token was issued too long ago.');
  }

  const { issuers } = rules;
  if (issuers && !issuers.includes(claims.iss as string)) fail('iss', 'The token is from another issuer.');
  if (!isMeantFor(claims.aud, rules.audiences, purpose)) fail('aud', 'The token is for another audience.');
  return failures;
}

/** A token for one purpose, such as a reset link, must not pass for an access token even where any audience would. */
function isMeantFor(aud: unknown, audiences: ClaimRules['audiences'], purpose: string | undefined): boolean {
  if (purpose !== undefined) return aud === audienceOfPurpose(purpose);
  if (!audiences) return !(typeof aud === 'string' && aud.startsWith(PURPOSE));
  return audiences.some((name) => name === aud || (Array.isArray(aud) && aud.includes(name)));
}

export const audienceOfPurpose = (purpose: string): string => PURPOSE + purpose;

/** The moment from which claims that pass now no longer do. */
export function validUntil(claims: Claims, rules: ClaimRules): number {
  return Math.min(rules.verifyUntil, typeof claims.exp === 'number' ? claims.exp * 1000 + rules.leeway : Infinity);
}

/** A client is told "expired" only when a new token of the same kind would do. */
export function toTokenError(failures: TokenFailure[]): TokenError {
  if (failures.some(({ constraint }) => constraint === 'revocation')) return new TokenError('revoked', failures);
  return new TokenError(failures.every(({ message }) => message === EXPIRED) ? 'expired' : 'invalid', failures);
}

/** A number past 2^53 was rounded by the JSON parser, and could name someone else. */
export function isSubject(value: unknown): value is string | number {
  return typeof value === 'string' ? value !== '' : Number.isSafeInteger(value);
}

function toNames(value: string | string[] | undefined, option: string): string[] | undefined {
  if (value === undefined) return undefined;
  const names = [value].flat();
  if (names.length > 0 && names.every((name) => typeof name === 'string' && name !== '')) return names;
  throw new Error(`${option} must be text, or a list of texts, and not empty.`);
}

function toTime(value: Date | string | undefined, option: string): number | undefined {
  if (value === undefined) return undefined;
  const isClear = typeof value === 'object' || /^\d{4}-\d\d-\d\d(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.test(value);
  const time = isClear && isRealDay(value) ? new Date(value).getTime() : NaN;
  if (Number.isNaN(time)) throw new Error(`${option} must be a Date, or text such as '2030-01-31T12:00:00Z'.`);
  return time;
}

/** `Date` reads 30 February as a day in March. */
function isRealDay(value: Date | string): boolean {
  return typeof value !== 'string' || new Date(value.slice(0, 10)).getUTCDate() === Number(value.slice(8, 10));
}
