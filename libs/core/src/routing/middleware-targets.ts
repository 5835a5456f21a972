import type { MiddlewareConsumer, NestModule, Type } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import type { Booted } from './boot.js';
import { CommandController } from './command.controller.js';
import { originOf } from './discovery.js';

/**
 * Lets `forRoutes` take `CommandController` or a command's class. Nest finds no routes on those,
 * and would apply the middleware to nothing without a word.
 */
export function resolveMiddlewareTargets(modules: ModulesContainer, controllers: Booted['controllers']): void {
  const resolve = (target: unknown): unknown[] => {
    const named = [...controllers].filter(([{ operation }]) =>
      [CommandController, operation.message, originOf(operation.message), operation.options.controller].includes(
        target as Type,
      ),
    );
    return named.length > 0 || target === CommandController ? named.map(([, type]) => type) : [target];
  };

  for (const { instance } of modules.values()) {
    const module = instance as Partial<NestModule> | undefined;
    const configure = module?.configure?.bind(module);
    if (!configure) continue;
    module!.configure = (consumer) => {
      const apply = consumer.apply.bind(consumer);
      consumer.apply = (...middleware): ReturnType<MiddlewareConsumer['apply']> => {
        const proxy = apply(...middleware);
        const forRoutes = proxy.forRoutes.bind(proxy);
        proxy.forRoutes = (...targets) => forRoutes(...(targets.flatMap(resolve) as Type[]));
        return proxy;
      };
      return configure(consumer);
    };
  }
}
