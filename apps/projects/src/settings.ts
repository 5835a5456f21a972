/** What differs between one run of the app and another. It is a class so that providers can inject it. */
export abstract class Settings {
  /** Holds the SQLite file and the development key. */
  abstract readonly dataFolder: string;
  /** A PostgreSQL URL. Without it, the data is in SQLite. */
  abstract readonly databaseUrl?: string;
  /** The ES256 key that signs tokens, as PEM. Without it, a development key is made on first start. */
  abstract readonly privateKey?: string;
}

export function settingsFrom(env: NodeJS.ProcessEnv): Settings {
  return {
    dataFolder: env.DATA_FOLDER || '.data',
    databaseUrl: env.DATABASE_URL || undefined,
    privateKey: env.JWT_PRIVATE_KEY || undefined,
  };
}
