import {
  All,
  type CanActivate,
  Controller,
  type DynamicModule,
  Inject,
  Module,
  type ModuleMetadata,
  Req,
  Res,
  type Type,
  UseGuards,
  VERSION_NEUTRAL,
} from '@nestjs/common';
import { ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { ApiExcludeController } from '@nestjs/swagger';
import { type HttpRequest, ServedOperations } from '../../core/src/index.js';
import { refuseUnknownOptions } from '../../support/src/index.js';
import { McpEndpoint } from './mcp-endpoint.js';
import { McpExtension } from './mcp.extension.js';

/** What `McpModule.forRoot` takes. */
export interface McpOptions extends Pick<ModuleMetadata, 'imports'> {
  /** Under the app's prefix. Default `/mcp`. */
  path?: string;
  /** The server's name and version, as clients show them. */
  name?: string;
  version?: string;
  /** Tells an agent how the tools fit together. */
  instructions?: string;
  /** For the endpoint as a whole, the list of tools included. Each call passes its route's guards in any case. */
  guards?: readonly (CanActivate | Type<CanActivate>)[];
  /** The web pages that may use the endpoint, as in `https://app.example.com`. Default: none. */
  trustedOrigins?: readonly string[];
}

/**
 * Serves the `@Tool()` operations over MCP's Streamable HTTP. Import it once, in the root module.
 * It has no `forRootAsync`, because Nest needs the path and the guards before any provider is built.
 */
@Module({})
export class McpModule {
  static forRoot(options: McpOptions = {}): DynamicModule {
    refuseUnknownOptions('McpModule', options, [
      'path',
      'name',
      'version',
      'instructions',
      'guards',
      'trustedOrigins',
      'imports',
    ]);
    const endpoint = {
      provide: McpEndpoint,
      inject: [ServedOperations, HttpAdapterHost, ApplicationConfig],
      useFactory: (served: ServedOperations, host: HttpAdapterHost, config: ApplicationConfig) =>
        McpEndpoint.create(options, served, host, config),
    };
    return {
      module: McpModule,
      imports: options.imports,
      controllers: [controllerOf(options)],
      providers: [McpExtension, endpoint],
    };
  }
}

function controllerOf({ path = '/mcp', guards = [] }: McpOptions): Type {
  @Controller({ path, version: VERSION_NEUTRAL })
  @UseGuards(...guards)
  @ApiExcludeController()
  class McpController {
    constructor(@Inject(McpEndpoint) private readonly endpoint: McpEndpoint) {}

    @All()
    serve(@Req() request: unknown, @Res() response: unknown): Promise<void> {
      return this.endpoint.serve(request as HttpRequest, response);
    }
  }
  return McpController;
}
