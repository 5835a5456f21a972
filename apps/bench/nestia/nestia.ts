import { createPublicKey } from 'node:crypto';
import { TypedBody, TypedParam, TypedRoute } from '@nestia/core';
import { Controller, UseGuards } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { AuthGuard } from '@nestjs/passport';
import type { tags } from 'typia';
import { PlaceOrder, serveController } from '../orders/contenders/by-hand.js';
import type { Contender, Receipt } from '../orders/work.js';

type Integer = number & tags.Type<'int32'>;

interface Line {
  sku: string & tags.MinLength<3> & tags.MaxLength<20>;
  quantity: Integer & tags.Minimum<1>;
  price: number & tags.Minimum<0>;
}

interface OrderBody {
  email: string & tags.Format<'email'>;
  note?: string & tags.MaxLength<200>;
  lines: Line[] & tags.MinItems<1>;
}

@Controller()
class OrdersController {
  constructor(private readonly bus: CommandBus) {}

  @TypedRoute.Post('shops/:shopId/orders')
  @UseGuards(AuthGuard('jwt'))
  place(@TypedParam('shopId') shopId: Integer, @TypedBody() body: OrderBody): Promise<Receipt> {
    return this.bus.execute(new PlaceOrder(shopId, body));
  }

  @TypedRoute.Post('open/shops/:shopId/orders')
  placeOpen(@TypedParam('shopId') shopId: Integer, @TypedBody() body: OrderBody): Promise<Receipt> {
    return this.bus.execute(new PlaceOrder(shopId, body));
  }
}

export const start: Contender = (adapter, publicKey) =>
  serveController(adapter, OrdersController, createPublicKey(publicKey));
