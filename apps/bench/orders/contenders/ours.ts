import { CommandHandler } from '@nestjs/cqrs';
import { IsInt, IsNumber, IsString } from 'class-validator';
import { Api, CommandApiModule } from 'nest-command-api';
import { JwtAuthModule, Public } from 'nest-command-api/auth';
import { type Contender, type Receipt, receiptFor, TOKEN_RULES } from '../work.js';
import { listen } from './listen.js';
import { OrderBody } from './order-body.js';

class ReceiptView {
  @IsInt() shopId!: number;
  @IsString() email!: string;
  @IsNumber() total!: number;
}

@Api.Post('/shops/{shopId}/orders', { returns: ReceiptView })
class PlaceOrder extends OrderBody {
  @IsInt() shopId!: number;
}

@Api.Post('/open/shops/{shopId}/orders', { returns: ReceiptView })
@Public()
class PlaceOpenOrder extends OrderBody {
  @IsInt() shopId!: number;
}

@CommandHandler(PlaceOrder)
class PlaceOrderHandler {
  async execute(order: PlaceOrder): Promise<Receipt> {
    return receiptFor(order);
  }
}

@CommandHandler(PlaceOpenOrder)
class PlaceOpenOrderHandler extends PlaceOrderHandler {}

export const start: Contender = (adapter, publicKey) => {
  // The memory benchmark signs a million tokens, which only a secret does in good time.
  const key = publicKey.startsWith('-----')
    ? ({ alg: 'RS256', publicKey } as const)
    : ({ alg: 'HS256', secret: publicKey } as const);
  return listen(adapter, {
    imports: [CommandApiModule.forRoot(), JwtAuthModule.forRoot({ keys: [key], ...TOKEN_RULES })],
    providers: [PlaceOrderHandler, PlaceOpenOrderHandler],
  });
};
