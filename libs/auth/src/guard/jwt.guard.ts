import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import { AuthRuntime } from '../auth-runtime.js';
import { layersOf, toAccessRule } from './access-rule.js';
import { type Check, wasChecked } from './gate.js';

/** Guards a controller as command routes are guarded, with `@Public`, `@Roles`, `@Scopes` and `@Schemes`. */
@Injectable()
export class JwtGuard implements CanActivate {
  // A property, so that a subclass's constructor need not pass it on.
  @Inject(AuthRuntime) private readonly runtime!: AuthRuntime;
  private readonly checks = new WeakMap<object, WeakMap<object, Check>>();

  canActivate(context: ExecutionContext): boolean | Promise<boolean> {
    const [type, handler] = [context.getClass(), context.getHandler()];
    if (context.getType() !== 'http') return toAccessRule(layersOf(type, handler)).optional === true;
    const http = context.switchToHttp();
    const request = http.getRequest();
    // As a global guard it also meets command routes, whose own check has run by then.
    return wasChecked(request) || this.checkFor(type, handler)(request, http.getResponse());
  }

  /** Controllers that inherit a method share the function, and may differ in their rules. */
  private checkFor(type: object, handler: object): Check {
    if (!this.checks.has(type)) this.checks.set(type, new WeakMap());
    const checks = this.checks.get(type)!;
    if (!checks.has(handler)) {
      const rule = toAccessRule(layersOf(type, handler));
      checks.set(handler, this.runtime.gate.compile(rule, !rule.optional));
    }
    return checks.get(handler)!;
  }
}
