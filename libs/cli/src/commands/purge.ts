import { AppPackages } from '../app/app-packages.js';
import { loadApp } from '../app/load-app.js';
import { findMain, MAIN_ARGUMENT } from '../app/main-file.js';
import { CliError, defineCommand } from '../cli-command.js';

export const purge = defineCommand({
  name: 'purge',
  summary: "Delete expired sessions, revocations and idempotency keys from the app's stores.",
  argument: MAIN_ARGUMENT,
  options: {},
  async run(_options, main) {
    const packages = new AppPackages(findMain(main));
    const app = await loadApp(packages, true);
    const { ModulesContainer } = await packages.nest<typeof import('@nestjs/core')>('@nestjs/core');
    const { OperationExtension } = await packages.core();
    const providers = [...app.get(ModulesContainer).values()].flatMap((module) => [...module.providers.values()]);
    const extensions = new Set(
      providers.map(({ instance }) => instance).filter((it) => it instanceof OperationExtension),
    );

    // One store that is down must not keep the others from being purged.
    const lines: string[] = [];
    let failed = false;
    for (const extension of extensions) {
      try {
        const purged = await extension.purge?.();
        if (purged)
          lines.push(`${purged.store}: deleted ${purged.count} expired record${purged.count === 1 ? '' : 's'}.`);
      } catch (error) {
        failed = true;
        const { message, code } = error as NodeJS.ErrnoException;
        lines.push(
          `${extension.constructor.name} could not purge: ${message || code}. Check that its store is reachable.`,
        );
      }
    }
    if (failed) throw new CliError(lines.join('\n'));
    if (lines.length > 0) return `${lines.join('\n')}\n`;
    throw new CliError(
      'The app has no store to purge; one in memory purges itself. Set a store from nest-command-api/sql or /redis.',
    );
  },
});
