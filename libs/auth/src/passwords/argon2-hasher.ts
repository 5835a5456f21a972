import { PasswordHasher } from './password-hasher.js';

/** The cost of Argon2id. The defaults are those that OWASP recommends. */
export interface Argon2Options {
  /** In KiB. Default: 19456. */
  memoryCost?: number;
  /** Default: 2. */
  timeCost?: number;
  /** Default: 1. */
  parallelism?: number;
}

const BCRYPT = /^\$2[aby]\$/;
const ARGON2ID = /^\$argon2id\$v=19\$([^$]+)\$/;

/** The default hasher. It makes Argon2id hashes, and also verifies bcrypt and the other kinds of Argon2. */
export class Argon2Hasher extends PasswordHasher {
  private readonly cost: Required<Argon2Options>;

  constructor({ memoryCost = 19_456, timeCost = 2, parallelism = 1 }: Argon2Options = {}) {
    super();
    this.cost = { memoryCost, timeCost, parallelism };
    if (
      !Object.values(this.cost).every((value) => Number.isInteger(value) && value > 0) ||
      memoryCost < 8 * parallelism
    ) {
      throw new Error('The costs of Argon2 must be whole numbers from 1, and memoryCost at least 8 times parallelism.');
    }
  }

  /** Devices encode an accented letter in one of two ways, so the password is put in one form (NFC) first. */
  async hash(password: string): Promise<string> {
    return (await import('@node-rs/argon2')).hash(password.normalize(), this.cost);
  }

  async verify(password: string, hash: string): Promise<boolean> {
    const normal = password.normalize();
    // Another system may have hashed the password as it was typed.
    return (await matches(normal, hash)) || (normal !== password && matches(password, hash));
  }

  /** A hash that costs more than the configured one is left as it is. */
  needsRehash(hash: string): boolean {
    const { m, t } = Object.fromEntries(new URLSearchParams(ARGON2ID.exec(hash)?.[1].replaceAll(',', '&')));
    return !(Number(m) >= this.cost.memoryCost && Number(t) >= this.cost.timeCost);
  }
}

async function matches(password: string, hash: string): Promise<boolean> {
  if (BCRYPT.test(hash)) return (await import('@node-rs/bcrypt')).verify(password, hash).catch(() => false);
  return (await import('@node-rs/argon2')).verify(hash, password).catch(() => false);
}
