// What the guard alone costs for an RS256 token, against passport-jwt with a parsed key.
import assert from 'node:assert/strict';
import { generateKeyPairSync } from 'node:crypto';
import { type ExecutionContext, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { JwtAuthModule, JwtGuard, TokenService } from 'nest-command-api/auth';
import { ExtractJwt, Strategy } from 'passport-jwt';
import { mebibytes, median, rounded } from '../support/statistics.js';

const ROUNDS = 9;
/** More than the cache holds, so that each is forgotten before its next turn. */
const TOKENS = 5200;
const RULES = { issuer: 'us', audience: 'them' };
const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });

@Module({ imports: [JwtAuthModule.forRoot({ keys: [{ alg: 'RS256', privateKey }], ...RULES })] })
class AppModule {}

interface Request {
  headers: { authorization: string };
  user?: { sub: string };
}

const app = await NestFactory.createApplicationContext(AppModule, { logger: ['error'] });
const guard = app.get(JwtGuard);

let current: Request;
const http = { getRequest: () => current, getResponse: () => undefined };
const context = { getType: () => 'http', getClass: () => AppModule, getHandler: () => ours, switchToHttp: () => http };

function ours(request: Request): void {
  current = request;
  void guard.canActivate(context as unknown as ExecutionContext);
}

// The strategy alone, without what passport and AuthGuard add to it.
const strategy = new Strategy(
  { ...RULES, jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: publicKey as never },
  (claims, done) => done(null, claims),
);
strategy.success = (user) => void (current.user = user as Request['user']);
strategy.fail = () => assert.fail('passport-jwt refused the token.');

function theirs(request: Request): void {
  current = request;
  strategy.authenticate(request as never);
}

/** Microseconds of CPU for one check. A check that is not synchronous leaves no user, and fails. */
function costOf(check: (request: Request) => void, headers: string[], repeats = 1): number {
  const before = process.cpuUsage();
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const authorization of headers) {
      const request: Request = { headers: { authorization } };
      check(request);
      assert.ok(request.user?.sub);
    }
  }
  const { user, system } = process.cpuUsage(before);
  return (user + system) / (headers.length * repeats);
}

const headers: string[] = [];
for (let id = 0; id < TOKENS; id++) {
  headers.push(`Bearer ${await app.get(TokenService).issue({ sub: String(id), roles: ['editor'] })}`);
}
for (const check of [ours, theirs]) assert.throws(() => costOf(check, [headers[0].slice(0, -4)]));

const costs = { 'first seen': [] as number[], cached: [] as number[], 'passport-jwt': [] as number[] };
const heaps: number[] = [];
for (let round = 0; round < ROUNDS; round++) {
  costs['first seen'].push(costOf(ours, headers));
  costs.cached.push(costOf(ours, headers.slice(-200), 500));
  costs['passport-jwt'].push(costOf(theirs, headers));
  gc!();
  heaps.push(mebibytes(process.memoryUsage().heapUsed));
}

console.table(Object.entries(costs).map(([check, all]) => ({ check, 'µs, median': rounded(median(all)) })));
console.log(`Heap in MiB after each ${TOKENS} first-seen tokens: ${heaps.join(' ')}`);
await app.close();
