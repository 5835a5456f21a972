import { runMain } from 'node:module';
import type { INestApplication } from '@nestjs/common';
import { CliError } from '../cli-command.js';
import type { AppPackages } from './app-packages.js';
import { leaveOutConnections } from './nest-injector.js';

type NestCore = typeof import('@nestjs/core');

const PATIENCE_SECONDS = 120;

export const CONNECT_OPTION = { help: 'Build asynchronous providers too, such as database connections.' };

/**
 * Runs the app's own main file, so that its prefix, versioning and documents count, and stops it at `listen`.
 * No port opens and no lifecycle hook runs.
 */
export async function loadApp(packages: AppPackages, connect = false): Promise<INestApplication> {
  const core = await packages.nest<NestCore>('@nestjs/core');
  if (!connect) await leaveOutConnections(packages);
  const held = holdOutput();
  const { main } = packages;

  return new Promise((resolve, reject) => {
    let created: INestApplication | undefined;
    const fail = (why: string): void => reject(new CliError(`${held.join('')}${why}`));
    const crash = (error: unknown): void => {
      if (error instanceof CliError) return reject(error);
      const hint = connect ? '' : '\nIf this comes from an asynchronous provider that was left out, add --connect.';
      fail(`${main} failed to start:\n${(error as Error)?.stack ?? error}${hint}`);
    };
    watchCreation(core, (app) => (created = app), crash);
    stopAtListen(core, resolve);
    process.on('uncaughtException', crash).on('unhandledRejection', crash);
    process.once('beforeExit', () => {
      if (created) resolve(created);
      else fail(`${main} created no app. Give the file that calls NestFactory.create.`);
    });
    // An app that ends the process by itself, even with 0, has given us nothing.
    process.exit = ((code) =>
      fail(`${main} called process.exit(${code ?? ''}) before app.listen.`)) as typeof process.exit;
    const patience = `${main} did not reach app.listen in ${PATIENCE_SECONDS} seconds. Is it waiting for a service?`;
    setTimeout(fail, PATIENCE_SECONDS * 1000, patience).unref();

    // As the main module, for apps that start only if they are that.
    process.argv = [process.argv[0], main];
    try {
      runMain(main);
    } catch (error) {
      crash(error);
    }
  });
}

function watchCreation(
  { NestFactory }: NestCore,
  made: (app: INestApplication) => void,
  crash: (error: unknown) => void,
) {
  const create = NestFactory.create.bind(NestFactory) as (...args: unknown[]) => Promise<INestApplication>;
  NestFactory.create = (async (module: unknown, ...rest: (object | undefined)[]) => {
    const adapter = rest[0] && 'patch' in rest[0] ? rest.splice(0, 1) : [];
    const options = { ...rest[0], abortOnError: false, logger: false, bufferLogs: false };
    try {
      const app = await create(module, ...adapter, options);
      made(app);
      return app;
    } catch (error) {
      crash(error);
      return never();
    }
  }) as typeof NestFactory.create;
}

function stopAtListen({ NestApplication }: NestCore, reached: (app: INestApplication) => void): void {
  async function skip(this: INestApplication): Promise<INestApplication> {
    return this;
  }
  function listen(this: INestApplication): Promise<never> {
    reached(this);
    return never();
  }
  Object.assign(NestApplication.prototype, { init: skip, startAllMicroservices: skip, listen });
}

const never = (): Promise<never> => new Promise(() => undefined);

/** What the app prints would spoil our JSON. It is shown only if the app fails. */
function holdOutput(): string[] {
  const held: string[] = [];
  process.stdout.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    held.push(Buffer.from(chunk as string).toString());
    rest.find((it) => typeof it === 'function')?.();
    return true;
  };
  return held;
}
