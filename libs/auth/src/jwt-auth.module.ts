import { type DynamicModule, type FactoryProvider, Module, type ModuleMetadata } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService, ModuleRef } from '@nestjs/core';
import { AuthExtension } from './auth.extension.js';
import { AuthRuntime } from './auth-runtime.js';
import { EndpointController } from './endpoints/endpoint.js';
import { SessionTokensResponder } from './endpoints/token-reply.js';
import { AccessAudit } from './guard/access-audit.js';
import { JwtGuard } from './guard/jwt.guard.js';
import { JwtStrategy } from './guard/jwt.strategy.js';
import type { JwtAuthOptions } from './jwt-auth-options.js';
import { KeyRing } from './keys/key-ring.js';
import { PasswordHasher } from './passwords/password-hasher.js';
import { SessionService } from './sessions/session.service.js';
import { TokenService } from './tokens/token.service.js';

/** What `JwtAuthModule.forRootAsync` takes. */
export interface JwtAuthAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory(...dependencies: never[]): JwtAuthOptions | Promise<JwtAuthOptions>;
}

const SERVICES: FactoryProvider[] = [
  { provide: TokenService, inject: [AuthRuntime], useFactory: ({ tokens }: AuthRuntime) => tokens },
  {
    provide: SessionService,
    inject: [AuthRuntime],
    useFactory: (runtime: AuthRuntime) => new SessionService(() => runtime.sessions),
  },
  { provide: PasswordHasher, inject: [AuthRuntime], useFactory: ({ hasher }: AuthRuntime) => hasher },
];

/** Guards every command route that is not `@Public()`. Import it once, in the root module. */
@Module({})
export class JwtAuthModule {
  static forRoot(options: JwtAuthOptions): DynamicModule {
    return this.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync({ imports = [], inject = [], useFactory }: JwtAuthAsyncOptions): DynamicModule {
    const runtime: FactoryProvider<AuthRuntime> = {
      provide: AuthRuntime,
      inject: [ModuleRef, DiscoveryService, ...inject],
      async useFactory(moduleRef: ModuleRef, discovery: DiscoveryService, ...dependencies: unknown[]) {
        if (discovery.getProviders().filter(({ token }) => token === AuthRuntime).length > 1) {
          throw new Error('JwtAuthModule.forRoot() is imported twice. Import it once, and list all keys there.');
        }
        const options = await useFactory(...(dependencies as never[]));
        return new AuthRuntime(options, await KeyRing.load(options.keys, options), moduleRef, discovery);
      },
    };
    return {
      module: JwtAuthModule,
      global: true,
      imports: [DiscoveryModule, ...imports],
      providers: [
        runtime,
        ...SERVICES,
        AuthExtension,
        EndpointController,
        SessionTokensResponder,
        JwtGuard,
        JwtStrategy,
        AccessAudit,
      ],
      exports: [AuthRuntime, TokenService, SessionService, PasswordHasher, JwtGuard],
    };
  }
}
