import { Body, Controller, Param, ParseIntPipe, Post, UseGuards, ValidationPipe } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { AuthGuard } from '@nestjs/passport';
import type { Contender, Receipt } from '../work.js';
import { PlaceOrder, serveController } from './by-hand.js';
import { OrderBody } from './order-body.js';

const validation = new ValidationPipe({ whitelist: true, transform: true });

@Controller()
class OrdersController {
  constructor(private readonly bus: CommandBus) {}

  @Post('shops/:shopId/orders')
  @UseGuards(AuthGuard('jwt'))
  place(@Param('shopId', ParseIntPipe) shopId: number, @Body(validation) body: OrderBody): Promise<Receipt> {
    return this.bus.execute(new PlaceOrder(shopId, body));
  }

  @Post('open/shops/:shopId/orders')
  placeOpen(@Param('shopId', ParseIntPipe) shopId: number, @Body(validation) body: OrderBody): Promise<Receipt> {
    return this.bus.execute(new PlaceOrder(shopId, body));
  }
}

export const start: Contender = (adapter, publicKey) => serveController(adapter, OrdersController, publicKey);
