import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CliError } from '../cli-command.js';

/**
 * Loads the very copies of packages that the app loads. A second copy has classes of its own, which the app's
 * injector does not know, so the command line imports neither Nest nor core by itself.
 */
export class AppPackages {
  private readonly require: NodeJS.Require;

  constructor(readonly main: string) {
    this.require = createRequire(main);
  }

  /** One of Nest's packages, which come in one format each. */
  nest<T>(name: string): Promise<T> {
    return import(pathToFileURL(this.resolve(name)).href);
  }

  /** This package, in the format that the app has loaded by now. */
  async core(): Promise<typeof import('../../../core/src/index.js')> {
    const manifest = this.resolve('nest-command-api/package.json');
    if (this.require.cache[this.resolve('nest-command-api')]) return this.require('nest-command-api');
    return import(pathToFileURL(join(dirname(manifest), this.require(manifest).exports['.'].import)).href);
  }

  private resolve(name: string): string {
    try {
      return this.require.resolve(name);
    } catch {
      const packageName = /^(@[^/]+\/)?[^/]+/.exec(name)![0];
      throw new CliError(`${this.main} cannot find ${packageName}. In the app, run: npm install ${packageName}`);
    }
  }
}
