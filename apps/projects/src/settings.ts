/** What differs between one run of the app and another. It is a class so that providers can inject it. */
export abstract class Settings {
  /** Holds the SQLite file and the development key. */
  abstract readonly dataFolder: string;
  /** A PostgreSQL URL. Without it, the data is in SQLite. */
  abstract readonly databaseUrl?: string;
  /** Without it, the queue and its reports are left out. */
  abstract readonly redisUrl?: string;
  /** Begins every key in Redis. */
  abstract readonly redisPrefix?: string;
  /** The ES256 key that signs tokens, as PEM. Without it, a development key is made on first start. */
  abstract readonly privateKey?: string;
}

export function settingsFrom(env: NodeJS.ProcessEnv): Settings {
  return {
    dataFolder: env.DATA_FOLDER || '.data',
    databaseUrl: env.DATABASE_URL || undefined,
    redisUrl: env.REDIS_URL || undefined,
    redisPrefix: env.REDIS_PREFIX || 'projects',
    privateKey: env.JWT_PRIVATE_KEY || undefined,
  };
}
