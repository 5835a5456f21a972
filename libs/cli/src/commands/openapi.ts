import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { AppPackages } from '../app/app-packages.js';
import { CONNECT_OPTION, loadApp } from '../app/load-app.js';
import { findMain, MAIN_ARGUMENT } from '../app/main-file.js';
import { assertNoStandIn } from '../app/stand-in.js';
import { CliError, defineCommand, EXIT, usageError } from '../cli-command.js';
import type { Change } from '../document/change.js';
import { changesBetween } from '../document/changes.js';
import { documentAsText, formatOfPath, readDocument } from '../document/document-file.js';

export const openapi = defineCommand({
  name: 'openapi',
  summary: "Print, write or check the app's OpenAPI document. No port opens and no database is needed.",
  argument: MAIN_ARGUMENT,
  options: {
    area: { value: 'NAME', help: 'Which document, if the app has several: its area, or the path of its docs.' },
    format: { value: 'FORMAT', choices: ['json', 'yaml'], help: 'Default: by the ending of --out, else json.' },
    out: { value: 'FILE', help: 'Write the document to this file.' },
    check: { value: 'FILE', help: 'Fail if this file is stale, and list the changes that would break a client.' },
    connect: CONNECT_OPTION,
  },
  async run({ area, format, out, check, connect }, main) {
    if (check && out) throw usageError('--check writes nothing. Give either --check or --out.');
    const words = ['command-api openapi', main, area && `--area ${area}`, connect && '--connect', `--out ${check}`];
    const cure = `Write it with: ${words.filter(Boolean).join(' ')}`;
    const committed = check && (await readDocument(check, cure));
    const document = await documentOf(new AppPackages(findMain(main)), area, connect);
    assertNoStandIn(document);

    if (committed) {
      if (!isDeepStrictEqual(committed, document)) throw await staleError(check, committed, document, cure);
      return `${check} is up to date.\n`;
    }
    const text = await documentAsText(document, format ?? formatOfPath(out));
    if (!out) return text;
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text);
    return `Wrote ${out}.\n`;
  },
});

async function documentOf(packages: AppPackages, area: string | undefined, connect?: boolean): Promise<object> {
  const { SwaggerModule } = await packages.nest<typeof import('@nestjs/swagger')>('@nestjs/swagger');
  const served: { area?: string; path: string; read: () => object }[] = [];
  // setupApiDocs ends in this call, and so does an app that sets Swagger up by itself.
  SwaggerModule.setup = (path, _app, document, options) => {
    const read = typeof document === 'function' ? document : () => document;
    served.push({ area: (options as { area?: string } | undefined)?.area, path, read });
  };
  const app = await loadApp(packages, connect);
  const { createApiDocument } = await packages.core();
  if (served.length === 0) served.push({ path: 'docs', read: () => createApiDocument(app) });

  const chosen = area
    ? (served.find((it) => it.area === area) ?? served.find((it) => it.path === area))
    : (served.find((it) => !it.area) ?? (served.length === 1 ? served[0] : undefined));
  if (chosen) return JSON.parse(JSON.stringify(chosen.read()));
  const what = area ? `The app has no area "${area}".` : 'The app has several documents.';
  throw usageError(`${what} Give --area with one of ${served.map((it) => it.area ?? it.path).join(', ')}.`);
}

async function staleError(path: string, committed: object, current: object, cure: string): Promise<CliError> {
  let changes: Change[];
  try {
    changes = await changesBetween(committed, current);
  } catch (error) {
    const why = `Its changes cannot be listed: ${(error as Error).message}`;
    return new CliError([`${path} is stale.`, why, cure].join('\n\n'));
  }
  const section = (title: string, wanted: boolean): string | undefined => {
    const lines = changes.filter(({ breaking }) => breaking === wanted).map(({ text }) => `  ${text}`);
    return lines.length > 0 ? [title, ...lines].join('\n') : undefined;
  };
  const breaking = section('Changes that would break a client:', true);
  const report = [
    `${path} is stale.`,
    breaking ?? 'No change would break a client.',
    section('Other changes:', false),
    cure,
  ];
  return new CliError(report.filter(Boolean).join('\n\n'), breaking ? EXIT.breaking : EXIT.failed);
}
