import type { ModulesContainer } from '@nestjs/core';
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js';
import type { AppPackages } from './app-packages.js';
import { type Factory, withoutWaiting, withWhatItReads } from './left-out.js';

// The command line's only use of Nest's private API: the moment between scanning modules and building providers.

interface InstanceLoader {
  container: { getModules(): ModulesContainer };
  createInstancesOfDependencies(...args: unknown[]): Promise<void>;
}

/** Connections are opened by asynchronous factories. From now on, those that the routes do not need are left out. */
export async function leaveOutConnections(packages: AppPackages): Promise<void> {
  const loader = await packages.nest<{ InstanceLoader: { prototype: InstanceLoader } }>(
    '@nestjs/core/injector/instance-loader.js',
  );
  const { prototype } = loader.InstanceLoader;
  const build = prototype.createInstancesOfDependencies;
  prototype.createInstancesOfDependencies = async function (...args) {
    const all = [...this.container.getModules().values()].flatMap(({ providers }) => [...providers.values()]);
    const needed = await neededByRoutes(all, packages);
    for (const provider of all.filter(({ inject }) => inject)) {
      const factory = provider.metatype as Factory;
      provider.metatype = needed.has(provider) ? withWhatItReads(factory) : withoutWaiting(factory, provider.token);
    }
    return build.apply(this, args);
  };
}

async function neededByRoutes(all: InstanceWrapper[], packages: AppPackages): Promise<Set<InstanceWrapper>> {
  const { CommandApiModule, OperationExtension } = await packages.core();
  const isExtension = (type: unknown): boolean =>
    typeof type === 'function' && type.prototype instanceof OperationExtension;
  const needed = new Set(
    all.filter(
      ({ host, token, metatype }) => host?.metatype === CommandApiModule || [token, metatype].some(isExtension),
    ),
  );
  // The set grows while it is walked. The walk stays in a module: what comes from outside may well be a database.
  for (const provider of needed) {
    for (const token of dependenciesOf(provider)) {
      const dependency = provider.host?.providers.get(token as string);
      if (dependency) needed.add(dependency);
    }
  }
  return needed;
}

function dependenciesOf({ inject, metatype }: InstanceWrapper): unknown[] {
  if (inject) return inject.map((it) => (typeof it === 'object' && 'token' in it ? it.token : it));
  if (!metatype) return [];
  const named: { param: unknown }[] = Reflect.getMetadata('self:paramtypes', metatype) ?? [];
  return [...(Reflect.getMetadata('design:paramtypes', metatype) ?? []), ...named.map(({ param }) => param)];
}
