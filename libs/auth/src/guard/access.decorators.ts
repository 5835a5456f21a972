import { Requires } from '../../../core/src/index.js';
import { type AccessLayer, type AccessRule, addToLayer } from './access-rule.js';

/** The feature that the module's extension provides to core. */
export const AUTH_FEATURE = 'auth';

type AccessDecorator = ClassDecorator & MethodDecorator;

/** Needs no token. A good one still binds its claims, and a bad one counts as none. */
export function Public(): AccessDecorator {
  return accessDecorator(undefined, () => ({ optional: true }));
}

/** The caller needs any one of these roles. Used twice, both must be met. */
export function Roles(...anyOf: string[]): AccessDecorator {
  assertNames('@Roles', anyOf);
  return accessDecorator('@Roles', ({ roles = [] }) => ({ roles: [...roles, anyOf] }));
}

/** The caller needs all of these scopes. */
export function Scopes(...allOf: string[]): AccessDecorator {
  assertNames('@Scopes', allOf);
  return accessDecorator('@Scopes', ({ scopes = [] }) => ({ scopes: [...scopes, ...allOf] }));
}

/** The caller may use any one of these schemes: `bearer` for a token, or the name of an `AuthScheme`. */
export function Schemes(...anyOf: string[]): AccessDecorator {
  assertNames('@Schemes', anyOf);
  return accessDecorator('@Schemes', () => ({ anyOf: anyOf.map((scheme) => [{ scheme }]) }));
}

/**
 * The whole rule as data, for what the other decorators cannot say. `@Roles` and `@Scopes` add to it.
 *
 * @example
 * Access({ anyOf: [[{ scheme: 'bearer', scopes: ['read'] }], [{ scheme: 'apiKey' }, { scheme: 'basic' }]] })
 */
export function Access(rule: AccessRule): AccessDecorator {
  return accessDecorator(rule.optional ? undefined : '@Access', () => rule);
}

function accessDecorator(
  restriction: string | undefined,
  change: (layer: AccessLayer) => AccessLayer,
): AccessDecorator {
  return (target: object, _key?: string | symbol, descriptor?: PropertyDescriptor) => {
    addToLayer(descriptor?.value ?? target, change);
    if (descriptor || !restriction) return;
    const cure = `${restriction} needs JwtAuthModule. Add JwtAuthModule.forRoot({ keys }) to the app's imports.`;
    Requires(AUTH_FEATURE, cure)(target as never);
  };
}

function assertNames(decorator: string, names: unknown[]): void {
  if (names.length > 0 && names.every((name) => typeof name === 'string' && name !== '')) return;
  throw new Error(`${decorator} needs one or more names, each as an argument of its own.`);
}
