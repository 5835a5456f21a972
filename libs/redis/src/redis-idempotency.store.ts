import type { IdempotencyClaim, IdempotencyRecord, IdempotencyStore } from '../../idempotency/src/index.js';
import { RedisConnection, type RedisStoreOptions, Script } from './redis-connection.js';

// After the prefix comes the key, and under it a hash: owner, fingerprint, and in the end reply.
const script = (body: string) =>
  new Script(`
    local key, owner, fingerprint, ttl, reply = ARGV[1] .. ARGV[2], unpack(ARGV, 3)
    local stored = redis.call('HMGET', key, 'owner', 'fingerprint', 'reply')
    local taken = stored[1] and (stored[1] ~= owner or stored[3])
    ${body}`);

const CLAIM = script(`
  if taken then return { stored[2], stored[3] } end
  redis.call('HSET', key, 'owner', owner, 'fingerprint', fingerprint)
  redis.call('PEXPIRE', key, ttl)`);

const COMPLETE = script(`
  if taken then return 0 end
  redis.call('HSET', key, 'owner', owner, 'fingerprint', fingerprint, 'reply', reply)
  return redis.call('PEXPIRE', key, ttl)`);

const RELEASE = script(`if not taken then redis.call('DEL', key) end`);

/**
 * Idempotency keys in Redis, where they expire by themselves. Redis Cluster is not supported.
 *
 * @example
 * IdempotencyModule.forRoot({ store: new RedisIdempotencyStore({ url: 'redis://localhost:6379' }) })
 */
export class RedisIdempotencyStore implements IdempotencyStore {
  private readonly redis: RedisConnection;

  constructor(options: RedisStoreOptions) {
    this.redis = new RedisConnection(options, 'idempotency:v1');
  }

  open(): Promise<void> {
    return this.redis.open();
  }

  close(): Promise<void> {
    return this.redis.close();
  }

  async claim({ key, owner, fingerprint }: IdempotencyClaim, ttl: number): Promise<IdempotencyRecord | undefined> {
    const row = await this.redis.run<[string, string | null] | null>(CLAIM, key, owner, fingerprint, ttl);
    return row ? { fingerprint: row[0], reply: row[1] || undefined } : undefined;
  }

  async complete({ key, owner, fingerprint }: IdempotencyClaim, reply: string, ttl: number): Promise<boolean> {
    return (await this.redis.run(COMPLETE, key, owner, fingerprint, ttl, reply)) === 1;
  }

  async release({ key, owner }: IdempotencyClaim): Promise<void> {
    await this.redis.run(RELEASE, key, owner);
  }

  async purge(): Promise<number> {
    return 0;
  }
}
