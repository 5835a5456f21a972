import { Inject, Injectable, type Type } from '@nestjs/common';
import { PassportStrategy } from '@nestjs/passport';
import { ExtractJwt, Strategy } from 'passport-jwt';
import type { HttpRequest } from '../../../core/src/index.js';
import { AuthRuntime } from '../auth-runtime.js';
import { toAccessRule } from './access-rule.js';
import type { Check } from './gate.js';

/** The name of the passport strategy, for `AuthGuard(JWT_STRATEGY)`. An app's own `'jwt'` strategy is untouched. */
export const JWT_STRATEGY = 'command-api-jwt';

interface PassportActions {
  success(user: unknown): void;
  fail(info: unknown, status: number): void;
  error(error: unknown): void;
}

// Typed by hand, so that the published types need no @types/passport-jwt.
const Base = PassportStrategy(Strategy, JWT_STRATEGY) as unknown as Type<PassportActions>;

/**
 * Our check, for those who use passport's guards. passport-jwt's own verifier is one static for the whole process and
 * has no EdDSA, so `authenticate` replaces it, and tokens are verified on one path.
 */
@Injectable()
export class JwtStrategy extends Base {
  private readonly check: Check;

  constructor(@Inject(AuthRuntime) runtime: AuthRuntime) {
    super({
      jwtFromRequest: ExtractJwt.fromExtractors(
        runtime.readers.map(
          ({ read }) =>
            (request) =>
              read(request) ?? null,
        ),
      ),
      secretOrKeyProvider: (_request: unknown, _token: string, done: (error: Error) => void) =>
        done(new Error('The key ring verifies tokens.')),
    });
    this.check = runtime.gate.compile(toAccessRule([]), false);
  }

  authenticate(request: HttpRequest): void {
    const check = async () => this.check(request, undefined);
    check().then(
      () => this.success(request.user),
      // A failure, unlike an error, lets passport go on to the next strategy of a list.
      (error) => (error?.getStatus?.() === 401 ? this.fail(error, 401) : this.error(error)),
    );
  }
}
