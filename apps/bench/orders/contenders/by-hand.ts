// What the hand-written controllers share: the command, its handler and a passport-jwt strategy.
import type { KeyObject } from 'node:crypto';
import type { Type } from '@nestjs/common';
import { Command, CommandHandler } from '@nestjs/cqrs';
import { PassportModule, PassportStrategy } from '@nestjs/passport';
import { ExtractJwt, Strategy } from 'passport-jwt';
import { type Order, type Receipt, receiptFor, TOKEN_RULES } from '../work.js';
import { listen } from './listen.js';

export class PlaceOrder extends Command<Receipt> {
  readonly order: Order;

  constructor(shopId: number, { email, note, lines }: Omit<Order, 'shopId'>) {
    super();
    this.order = { shopId, email, note, lines };
  }
}

@CommandHandler(PlaceOrder)
class PlaceOrderHandler {
  async execute({ order }: PlaceOrder): Promise<Receipt> {
    return receiptFor(order);
  }
}

export function serveController(adapter: string, controller: Type, key: string | KeyObject): Promise<string> {
  class JwtStrategy extends PassportStrategy(Strategy) {
    constructor() {
      const jwtFromRequest = ExtractJwt.fromAuthHeaderAsBearerToken();
      super({ jwtFromRequest, secretOrKey: key as string, algorithms: ['RS256'], ...TOKEN_RULES });
    }

    validate(claims: object): object {
      return claims;
    }
  }
  return listen(adapter, {
    imports: [PassportModule],
    controllers: [controller],
    providers: [PlaceOrderHandler, JwtStrategy],
  });
}
