export default {
  modulePathIgnorePatterns: ['<rootDir>/dist/', '<rootDir>/build/'],
  testRegex: '\\.spec\\.ts$',
  testTimeout: 60_000,
  setupFiles: ['reflect-metadata'],
  // Jest's ES module mode fails on Fastify's dependencies, so Nest 12 is compiled to CommonJS with the tests.
  transformIgnorePatterns: ['/node_modules/typescript/'],
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true },
        },
      },
    ],
    '\\.m?js$': ['@swc/jest', { jsc: { target: 'es2023' } }],
  },
  moduleNameMapper: {
    '^nest-command-api$': '<rootDir>/libs/core/src/index.ts',
    '^nest-command-api/([a-z]+)$': '<rootDir>/libs/$1/src/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
  },
  reporters: ['default', '<rootDir>/tools/skip-reporter.mjs'],
};
