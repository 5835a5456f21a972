import { Logger, type Type } from '@nestjs/common';
import {
  declarationsOf,
  type OperationDeclaration,
  ownControllerClasses,
  unservedClasses,
} from '../declare/api.decorator.js';
import type { Class } from '../declare/class.js';
import type { OperationExtension } from '../extensions.js';
import type { Mistakes } from '../model/mistakes.js';
import { KEYS } from './metadata-keys.js';
import type { NestInternals } from './nest-internals.js';
import type { Member, NestModule } from './nest-types.js';

export interface Handler extends Member {
  readonly bus: 'command' | 'query';
}

/** An operation that this app serves, and the module in which its enhancers are built. */
export interface Discovered {
  readonly declaration: OperationDeclaration;
  readonly module: NestModule;
  /** Absent where the operation's own controller does all the work. */
  readonly handler?: Handler;
}

/** Finds the operations of an app through its command and query handlers. */
export function discover(
  nest: NestInternals,
  supplied: readonly OperationDeclaration[],
  mistakes: Mistakes,
): Discovered[] {
  const providers = nest.members('providers');
  const handlers = handlersByMessage(providers);
  const controllers = new Set(nest.members('controllers').map(({ type }) => type));
  for (const type of controllers) {
    if (declarationsOf(type).length === 0) continue;
    mistakes.add(type.name, 'an operation belongs on a command or query class, not on a controller. Move @Api there.');
  }

  const providerOf = new Map(providers.map((provider) => [provider.type, provider]));
  const hostOf = ({ message, options }: OperationDeclaration): Member | undefined =>
    handlers.get(message)?.[0] ?? (options?.controller && providerOf.get(options.controller));
  const hasOwnHost = (message: Class): boolean => declarationsOf(message).some(hostOf);
  const messages = new Set([...handlers.keys(), ...[...ownControllerClasses].filter(hasOwnHost)]);

  const discovered = [...[...messages].flatMap(declarationsOf), ...supplied].flatMap((declaration) => {
    const { message } = declaration;
    const [handler, ...others] = handlers.get(message) ?? [];
    if (others.length > 0) {
      const names = [handler, ...others].map(({ type }) => type.name).join(' and ');
      mistakes.add(message.name, `it has ${others.length + 1} handlers, ${names}. Keep one.`);
    }
    const host = hostOf(declaration);
    if (!host) mistakes.add(message.name, 'it has no handler. List one in the providers of a module.');
    unservedClasses.delete(message);
    return host ? [{ declaration, module: host.module, handler }] : [];
  });

  for (const message of unservedClasses) {
    if (controllers.has(message)) continue;
    new Logger('CommandApi').warn(
      `${message.name} has an operation but no handler, so it is not served. List its handler in the providers of a module.`,
    );
  }
  return discovered;
}

const origins = new WeakMap<Class, Class>();

/** The class on whose behalf an extension added this one, as a queued command is to its status route. */
export const originOf = (message: Class): Class | undefined => origins.get(message);

/** Lets each extension replace declarations. What it adds for another class stays in the same module. */
export function rewrite(
  found: Discovered[],
  extensions: readonly OperationExtension[],
  mistakes: Mistakes,
): Discovered[] {
  const rewriteOne = (extension: OperationExtension, original: Discovered): Discovered[] => {
    const { message } = original.declaration;
    try {
      return (extension.rewrite?.(original.declaration) ?? [original.declaration]).map((declaration) => {
        if (declaration.message === message) return { ...original, declaration };
        origins.set(declaration.message, message);
        return { declaration, module: original.module };
      });
    } catch (error) {
      mistakes.add(message.name, (error as Error).message);
      return [original];
    }
  };
  return extensions.reduce((all, extension) => all.flatMap((it) => rewriteOne(extension, it)), found);
}

export const handledMessagesOf = (nest: NestInternals): Type[] =>
  [...handlersByMessage(nest.members('providers')).keys()] as Type[];

function handlersByMessage(providers: readonly Member[]): Map<Class, Handler[]> {
  const handlers = new Map<Class, Handler[]>();
  for (const provider of providers) {
    for (const bus of ['command', 'query'] as const) {
      const message: Class | undefined = Reflect.getMetadata(KEYS[`${bus}Handler`], provider.type);
      const known = (message && handlers.get(message)) ?? [];
      // One class that two modules list is still one handler.
      if (!message || known.some(({ type }) => type === provider.type)) continue;
      handlers.set(message, [...known, { ...provider, bus }]);
    }
  }
  return handlers;
}
