const CORE = '^libs/core/src';

/** Core's folders, from the bottom up. A folder imports from its own layer and from those before it. */
const LAYERS = ['declare|result', 'model', 'request|response|problem|platform', 'openapi', 'routing'];

const forbid = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

export default {
  forbidden: [
    ...LAYERS.slice(0, -1).map((layer, at) =>
      forbid(
        'core-layers',
        `Imports point one way: ${LAYERS.toReversed().join(' > ')}.`,
        { path: `${CORE}/(${layer})/` },
        { path: `${CORE}/(${LAYERS.slice(at + 1).join('|')})/` },
      ),
    ),
    forbid(
      'core-knows-no-lib',
      'Core reaches other libs only through its extension points.',
      { path: '^libs/(core|support)/' },
      { path: '^libs/', pathNot: '^libs/($1|support)/' },
    ),
    forbid(
      'core-by-its-entry',
      'Other libs use core as users do.',
      { path: '^libs/', pathNot: '^libs/core/' },
      { path: '^libs/core/', pathNot: `${CORE}/index\\.ts$` },
    ),
    forbid(
      'apps-by-public-names',
      'An app imports nest-command-api and its subpaths, as any other would.',
      { path: '^apps/(projects|conduit)/' },
      { path: '^libs/', dependencyTypesNot: ['aliased-tsconfig-paths'] },
    ),
    forbid('libs-stand-alone', 'Only libs are published.', { path: '^libs/' }, { path: '^(apps|test|tools)/' }),
    forbid(
      'no-cycle',
      'A cycle at run time leaves a class undefined for a decorator.',
      { path: '^(libs|apps)/' },
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'dynamic-import'] } },
    ),
    forbid(
      'resolvable',
      'No rule can judge an import that leads nowhere.',
      {},
      { couldNotResolve: true, path: '^(\\.|nest-command-api)' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$|node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
  },
};
