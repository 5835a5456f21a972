/** The keys under which Nest and @nestjs/cqrs record their decorators. */
export const KEYS = {
  path: 'path',
  method: 'method',
  host: 'host',
  version: '__version__',
  guards: '__guards__',
  interceptors: '__interceptors__',
  filters: '__exceptionFilters__',
  pipes: '__pipes__',
  commandHandler: '__commandHandler__',
  queryHandler: '__queryHandler__',
} as const;
