import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService, MetadataScanner } from '@nestjs/core';
import { CommandController } from '../../../core/src/index.js';
import { AuthRuntime } from '../auth-runtime.js';
import { layersOf, toAccessRule } from './access-rule.js';
import { JwtGuard } from './jwt.guard.js';

/** Stops the boot if a controller's access rule is faulty, or no `JwtGuard` is there to enforce it. */
@Injectable()
export class ControllerAudit implements OnApplicationBootstrap {
  constructor(
    @Inject(AuthRuntime) private readonly runtime: AuthRuntime,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
  ) {}

  onApplicationBootstrap(): void {
    const faults: string[] = [];
    for (const { metatype: type } of this.discovery.getControllers()) {
      if (!type || type.prototype instanceof CommandController) continue;
      for (const name of new MetadataScanner().getAllMethodNames(type.prototype)) {
        try {
          this.audit(type, type.prototype[name]);
        } catch (error) {
          faults.push(`  ${type.name}.${name}: ${(error as Error).message}`);
        }
      }
    }
    if (faults.length > 0) throw new Error(`These routes cannot be guarded:\n${faults.join('\n')}`);
  }

  private audit(type: object, method: object): void {
    const layers = layersOf(type, method);
    if (layers.length === 0 || !Reflect.hasMetadata('path', method)) return;
    const rule = toAccessRule(layers);
    this.runtime.gate.compile(rule, false);
    const guards = [
      ...this.config.getGlobalGuards(),
      ...this.config.getGlobalRequestGuards().map(({ metatype }) => metatype),
      ...[type, method].flatMap((target) => Reflect.getMetadata('__guards__', target) ?? []),
    ];
    if (rule.optional || guards.some(isJwtGuard)) return;
    throw new Error('it has @Roles, @Scopes or @Schemes, and nothing enforces them. Add @UseGuards(JwtGuard).');
  }
}

function isJwtGuard(guard: { prototype?: unknown }): boolean {
  return guard === JwtGuard || guard instanceof JwtGuard || guard?.prototype instanceof JwtGuard;
}
