/** What `CommandApiModule.forRoot` takes. */
export interface CommandApiOptions {
  validation?: {
    /** With `false`, no constraint runs. Types and required fields are still checked. Default `true`. */
    enabled?: boolean;
    /** The class-validator groups to apply where an operation names none. */
    groups?: readonly string[];
    /** Default 400. */
    status?: 400 | 422;
  };
  /** What happens to keys in a body or a query that no field declares. Default `'drop'`. */
  unknownKeys?: 'drop' | 'refuse';
  /** Lets the query fill body fields that the body left out, except those with `@FromBody`. Default `false`. */
  mergeQuery?: boolean;
  limits?: {
    /** Bytes in a body, after unpacking. Default 1 MiB. */
    bodySize?: number;
    /** Bytes in an uploaded file, where `@FromFile` sets no `maxSize`. Default 50 MiB. */
    fileSize?: number;
    /** Files in an `Upload[]`, where `@FromFile` sets no `maxCount`. Default 10. */
    files?: number;
    /** Parts in a multipart form. Default 1,000. */
    parts?: number;
    /** Levels of nesting. Default 64. */
    depth?: number;
    /** Violations in one reply. Default 100. */
    violations?: number;
  };
  /** Where uploads wait for their handler. Default: the system's folder for temporary files. */
  uploadDirectory?: string;
  problems?: {
    /** With `false`, errors go to Nest's own exception handling. Default `true`. */
    enabled?: boolean;
    /** `'app'` answers the errors of controllers with problem details too. Default `'commands'`. */
    scope?: 'commands' | 'app';
    /** What a problem's `type` starts with. Default `urn:problem-type:`. */
    typeBase?: string;
  };
}

/** The options with every default filled in. */
export type Settings = { readonly [Key in keyof CommandApiOptions]-?: Required<NonNullable<CommandApiOptions[Key]>> };

export const SETTINGS = Symbol('CommandApiSettings');

const DEFAULTS: Settings = {
  validation: { enabled: true, groups: [], status: 400 },
  unknownKeys: 'drop',
  mergeQuery: false,
  limits: { bodySize: 1024 * 1024, fileSize: 50 * 1024 * 1024, files: 10, parts: 1000, depth: 64, violations: 100 },
  uploadDirectory: '',
  problems: { enabled: true, scope: 'commands', typeBase: 'urn:problem-type:' },
};

const CHOICES: Record<string, readonly unknown[]> = {
  'validation.status': [400, 422],
  unknownKeys: ['drop', 'refuse'],
  'problems.scope': ['commands', 'app'],
};

/** Fills in the defaults, and throws on an option that is unknown or has no meaning. */
export const settingsOf = (options: CommandApiOptions = {}): Settings => settle(DEFAULTS, options, '') as Settings;

function settle(fallback: unknown, given: unknown, name: string): unknown {
  if (given === undefined) return fallback;
  const expect = (holds: boolean, what: string): unknown => {
    if (holds) return given;
    throw new TypeError(`CommandApiModule: ${name ? `the option ${name}` : 'the options'} must be ${what}.`);
  };
  if (CHOICES[name]) return expect(CHOICES[name].includes(given), CHOICES[name].join(' or '));
  if (typeof fallback === 'number') return expect(Number.isInteger(given) && Number(given) > 0, 'a positive integer');
  if (Array.isArray(fallback)) return expect(Array.isArray(given), 'a list');
  if (typeof fallback !== 'object') return expect(typeof given === typeof fallback, `a ${typeof fallback}`);

  const known = Object.keys(fallback!);
  const isKnown = typeof given === 'object' && given !== null && Object.keys(given).every((key) => known.includes(key));
  const members = expect(isKnown, `an object with no other keys than ${known.join(', ')}`) as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(fallback!).map(([key, value]) => [key, settle(value, members[key], name ? `${name}.${key}` : key)]),
  );
}
