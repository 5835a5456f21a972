import type { ServedOperation } from '../../../core/src/index.js';
import { AppPackages } from '../app/app-packages.js';
import { CONNECT_OPTION, loadApp } from '../app/load-app.js';
import { findMain, MAIN_ARGUMENT } from '../app/main-file.js';
import { assertNoStandIn } from '../app/stand-in.js';
import { defineCommand } from '../cli-command.js';
import { table } from '../table.js';

const HEADINGS = ['METHOD', 'PATH', 'OPERATION', 'COMMAND', 'HANDLER', 'ACCESS'];

export const routes = defineCommand({
  name: 'routes',
  summary: "List the app's command routes. No port opens and no database is needed.",
  argument: MAIN_ARGUMENT,
  options: { json: { help: 'Print JSON in place of a table.' }, connect: CONNECT_OPTION },
  async run({ json, connect }, main) {
    const packages = new AppPackages(findMain(main));
    const app = await loadApp(packages, connect);
    const { ServedOperations } = await packages.core();
    const rows = app.get(ServedOperations).all.flatMap(rowsOf);
    rows.sort((a, b) => a.path.localeCompare(b.path, 'en') || a.method.localeCompare(b.method, 'en'));
    assertNoStandIn(rows);
    return json ? `${JSON.stringify(rows, null, 2)}\n` : table([HEADINGS, ...rows.map(Object.values)]);
  },
});

function rowsOf(served: ServedOperation) {
  const { method, operationId, message, options } = served.operation;
  const handler = (served.handler ?? options.controller)!.name;
  // Global guards are not shown: they stand before every route.
  const guards: object[] = Reflect.getMetadata('__guards__', message) ?? [];
  const guardNames = guards.map((guard) => `guard ${(typeof guard === 'function' ? guard : guard.constructor).name}`);
  const words = [served.additions.access ?? [], guardNames].flat().filter((word) => word !== 'public');
  const access = words.join(', ') || 'public';
  return served.paths().map((path) => ({ method, path, operationId, command: message.name, handler, access }));
}
