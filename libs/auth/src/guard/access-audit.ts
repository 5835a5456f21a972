import { Inject, Injectable, type OnApplicationBootstrap, type Type } from '@nestjs/common';
import { ApplicationConfig, DiscoveryService, MetadataScanner } from '@nestjs/core';
import { CommandController } from '../../../core/src/index.js';
import { AuthRuntime } from '../auth-runtime.js';
import { layersOf, toAccessRule } from './access-rule.js';
import { JwtGuard } from './jwt.guard.js';

/** What `@CommandHandler` and `@QueryHandler` put on a class. */
const HANDLER_KEYS = ['__commandHandler__', '__queryHandler__'];

/** Stops the boot if an access rule outside a command is faulty, or nothing is there to enforce it. */
@Injectable()
export class AccessAudit implements OnApplicationBootstrap {
  constructor(
    @Inject(AuthRuntime) private readonly runtime: AuthRuntime,
    @Inject(DiscoveryService) private readonly discovery: DiscoveryService,
    @Inject(ApplicationConfig) private readonly config: ApplicationConfig,
  ) {}

  onApplicationBootstrap(): void {
    const faults = this.discovery
      .getProviders()
      .map(({ instance, metatype }) => instance?.constructor ?? metatype)
      .filter(isRestrictedHandler)
      .map(
        ({ name }) =>
          `  ${name}: @Roles, @Scopes and @Schemes do nothing on a handler. Move them to its command or query.`,
      );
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

function isRestrictedHandler(type: Type | undefined): boolean {
  if (typeof type !== 'function' || !HANDLER_KEYS.some((key) => Reflect.hasMetadata(key, type))) return false;
  return layersOf(type, type.prototype.execute).some(({ optional }) => !optional);
}
