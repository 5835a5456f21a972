import { RequestMethod, VersioningType } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import type { OperationDeclaration } from '../../../core/src/index.js';

/** Where clients find one of the module's endpoints, under the app's global prefix and default version. */
export function publicPathOf({ method, path }: OperationDeclaration, config: ApplicationConfig): string {
  const isExcluded = config
    .getGlobalPrefixOptions()
    .exclude?.some(
      ({ requestMethod, pathRegex }) =>
        [-1, RequestMethod.ALL, RequestMethod[method]].includes(requestMethod) && pathRegex.test(path),
    );
  return joinPath(isExcluded ? '' : config.getGlobalPrefix(), versionSegmentOf(config), path);
}

export const joinPath = (...parts: string[]): string => `/${parts.join('/')}`.replace(/\/+/g, '/');

function versionSegmentOf(config: ApplicationConfig): string {
  const versioning = config.getVersioning();
  if (versioning?.type !== VersioningType.URI) return '';
  const [version] = [versioning.defaultVersion].flat();
  if (typeof version !== 'string') return '';
  return (versioning.prefix === false ? '' : (versioning.prefix ?? 'v')) + version;
}
