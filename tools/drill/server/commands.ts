import { setTimeout as sleep } from 'node:timers/promises';
import { Command, CommandHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { ApiProperty } from '@nestjs/swagger';
import { IsInt, IsUUID } from 'class-validator';
import { Api, FromHeader } from 'nest-command-api';
import { Idempotent } from 'nest-command-api/idempotency';
import { currentJob, Queued } from 'nest-command-api/queue';
import { Pool } from 'pg';

class Receipt {
  @ApiProperty({ type: 'integer' }) run!: number;
}

abstract class Payment extends Command<Receipt> {
  @FromHeader('Idempotency-Key') @IsUUID() key!: string;
  /** Milliseconds between the effect and the result: the gap that the faults are aimed at. */
  @IsInt() linger!: number;
}

@Api.Post('/now', { returns: Receipt })
@Idempotent({ required: true })
class PayNow extends Payment {}

@Api.Post('/later', { returns: Receipt })
@Idempotent({ required: true })
@Queued({ attempts: 10, backoff: '100ms' })
class PayLater extends Payment {}

@Api.Get('/secret', { status: 204 })
class ReadSecret extends Query<void> {}

abstract class PaymentHandler {
  constructor(private readonly ledger: Pool) {}

  /** `runs` records every run. `effects` closes the gap with a unique column, as docs/scaling.md advises. */
  async execute({ key, linger }: Payment): Promise<Receipt> {
    const { rows } = await this.ledger.query<Receipt>(
      `with effect as (insert into effects (id, key) values ($3, $1) on conflict (id) do nothing)
       insert into runs (key, began_at) values ($1, $2) returning run`,
      [key, process.hrtime.bigint(), currentJob()?.id ?? key],
    );
    await sleep(linger);
    return rows[0];
  }
}

@CommandHandler(PayNow)
class PayNowHandler extends PaymentHandler {
  constructor(ledger: Pool) {
    super(ledger);
  }
}

@CommandHandler(PayLater)
class PayLaterHandler extends PaymentHandler {
  constructor(ledger: Pool) {
    super(ledger);
  }
}

@QueryHandler(ReadSecret)
class ReadSecretHandler {
  async execute(): Promise<void> {}
}

export const HANDLERS = [PayNowHandler, PayLaterHandler, ReadSecretHandler];
