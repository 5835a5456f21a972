import { Global, Module } from '@nestjs/common';
import { Database, DatabaseLocation } from './database.js';
import { migrate } from './migrations.js';

@Global()
@Module({
  providers: [
    {
      provide: DatabaseLocation,
      useFactory: () => new DatabaseLocation(process.env.DATABASE_URL || '.data/conduit.db'),
    },
    {
      provide: Database,
      inject: [DatabaseLocation],
      async useFactory(location: DatabaseLocation) {
        const db = new Database(location);
        await migrate(db, location);
        return db;
      },
    },
  ],
  exports: [Database],
})
export class DatabaseModule {}
