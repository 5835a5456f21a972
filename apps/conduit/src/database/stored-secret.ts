import { randomBytes } from 'node:crypto';
import { Database } from './database.js';

/** A secret that is made once and then kept, so that tokens outlive a restart and hold on every instance. */
export async function storedSecret(db: Database): Promise<string> {
  await db
    .insertInto('secrets')
    .values({ name: 'tokens', value: randomBytes(48).toString('base64url') })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return (await db.selectFrom('secrets').select('value').where('name', '=', 'tokens').executeTakeFirstOrThrow()).value;
}
