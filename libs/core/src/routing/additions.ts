import type { Class } from '../declare/class.js';
import { type Requirement, requirementsOf } from '../declare/requires.decorator.js';
import type { OperationAdditions, OperationExtension } from '../extensions.js';
import type { Mistakes } from '../model/mistakes.js';
import type { Operation } from '../model/operation.js';

/** What all extensions add to an operation. Reports the decorators whose module is missing. */
export function additionsOf(
  operation: Operation,
  extensions: readonly OperationExtension[],
  mistakes: Mistakes,
): OperationAdditions {
  const { name } = operation.message;
  const all = extensions.flatMap((extension) => {
    try {
      return extension.extend?.(operation) ?? [];
    } catch (error) {
      mistakes.add(name, (error as Error).message);
      return [];
    }
  });
  const identity = all.find((it) => it.identity)?.identity;

  for (const { cure, givesRoute } of unmetBy(extensions, operation.message)) if (!givesRoute) mistakes.add(name, cure);
  for (const { field, source } of operation.inputs) {
    if (identity || (source !== 'claim' && source !== 'user')) continue;
    const decorator = source === 'claim' ? '@FromClaim' : '@FromUser';
    mistakes.add(`${name}.${field.property}`, `${decorator} needs a verified token. Import JwtAuthModule.forRoot().`);
  }
  return {
    identity,
    aroundReply: nested(
      all.flatMap((it) => it.aroundReply ?? []),
      (outer, inner) => (context, rest) => outer(context, { ...rest, reply: () => inner(context, rest) }),
    ),
    aroundDispatch: nested(
      all.flatMap((it) => it.aroundDispatch ?? []),
      (outer, inner) => (request, dispatch) => outer(request, () => inner(request, dispatch)),
    ),
    guards: all.flatMap((it) => it.guards ?? []),
    problems: all.flatMap((it) => it.problems ?? []),
    parameters: all.flatMap((it) => it.parameters ?? []),
    access: all.find((it) => it.access)?.access,
    openapi: all.find((it) => it.openapi)?.openapi,
    security: all.find((it) => it.security)?.security,
    securitySchemes: Object.assign({}, ...all.map((it) => it.securitySchemes)),
  };
}

/** Reports a class that would have a route, had the module that gives it been imported. */
export function checkRouteSuppliers(
  message: Class,
  extensions: readonly OperationExtension[],
  mistakes: Mistakes,
): void {
  for (const { cure, givesRoute } of unmetBy(extensions, message)) if (givesRoute) mistakes.add(message.name, cure);
}

const unmetBy = (extensions: readonly OperationExtension[], message: Class): Requirement[] =>
  requirementsOf(message).filter(({ feature }) => !extensions.some(({ provides }) => provides?.includes(feature)));

/** One wrapper made of all, the first outermost. With none there is none, and a request pays nothing. */
const nested = <Wrapper>(
  wrappers: Wrapper[],
  join: (outer: Wrapper, inner: Wrapper) => Wrapper,
): Wrapper | undefined => (wrappers.length > 0 ? wrappers.reduce(join) : undefined);
