/** The path or URL of a YAML or JSON file, or a document that is already parsed. */
export type DocumentSource = string | URL | object;

/** What `ContractModule.forRoot` takes. For documents that need different options, import it once for each. */
export interface ContractOptions {
  /** Swagger 2.0, OpenAPI 3.0 or OpenAPI 3.1. A relative path starts at the working directory. */
  document: DocumentSource | readonly DocumentSource[];
  /** What `@Implements` calls the document. Default: its file's name, without the ending. */
  name?: string;
  /** In place of the path of the document's first server. `'/'` is none. */
  basePath?: string;
  /** Stops the boot if an operation has no handler. Default `false`: it answers 501. */
  strict?: boolean;
  /** The origins from which files may be fetched, such as `https://schemas.example.com`. Default: none. */
  allowOrigins?: readonly string[];
  /** Asks for roles in place of scopes: `true` for the role of the same name, or each scope's roles, of which one will do. */
  scopesAsRoles?: boolean | Readonly<Record<string, string | readonly string[]>>;
  /** Further security schemes that stand for the token of `JwtAuthModule`, such as an `apiKey` in `Authorization`. */
  tokenSchemes?: readonly string[];
}

const isText = (value: unknown): boolean => typeof value === 'string' && value !== '';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isOneOrMore = (value: unknown, isOne: (item: unknown) => boolean): boolean =>
  [value].flat().length > 0 && [value].flat().every(isOne);

const RULES: Record<keyof ContractOptions, readonly [holds: (value: unknown) => boolean, expected: string]> = {
  document: [
    (value) => isOneOrMore(value, (it) => isText(it) || (typeof it === 'object' && it !== null)),
    'a path, a URL, a parsed document, or a list of those',
  ],
  name: [isText, 'text'],
  basePath: [(value) => typeof value === 'string' && !/[{}?#*\s]|\/\//.test(value), 'a fixed path, such as /v1'],
  strict: [(value) => typeof value === 'boolean', 'true or false'],
  allowOrigins: [isTexts, 'a list of origins'],
  scopesAsRoles: [
    (value) =>
      typeof value === 'boolean' ||
      (typeof value === 'object' &&
        !Array.isArray(value) &&
        Object.values(value ?? [0]).every((it) => isOneOrMore(it, isText))),
    'true, or an object that gives scopes one role or more',
  ],
  tokenSchemes: [isTexts, 'a list of names of security schemes'],
};

/** Throws on an option that is unknown or has no meaning. */
export function checkOptions(options: ContractOptions): void {
  for (const [key, value] of Object.entries({ ...options, document: options?.document ?? null })) {
    if (!Object.hasOwn(RULES, key)) {
      throw new TypeError(`ContractModule: there is no option ${key}. Use ${Object.keys(RULES).join(', ')}.`);
    }
    const [holds, expected] = RULES[key as keyof ContractOptions];
    if (value !== undefined && !holds(value))
      throw new TypeError(`ContractModule: the option ${key} must be ${expected}.`);
  }
}
