import { createPublicKey } from 'node:crypto';
import { BadRequestException, Body, Controller, Param, ParseIntPipe, Post, UseGuards } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { AuthGuard } from '@nestjs/passport';
import { z } from 'zod';
import type { Contender, Receipt } from '../work.js';
import { PlaceOrder, serveController } from './by-hand.js';

const line = z.object({ sku: z.string().min(3).max(20), quantity: z.int().min(1), price: z.number().min(0) });
const schema = z.object({ email: z.email(), note: z.string().max(200).optional(), lines: z.array(line).min(1) });
type OrderBody = z.infer<typeof schema>;

const validation = {
  transform(value: unknown): OrderBody {
    const parsed = schema.safeParse(value);
    if (!parsed.success) throw new BadRequestException(parsed.error.issues);
    return parsed.data;
  },
};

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

export const start: Contender = (adapter, publicKey) =>
  serveController(adapter, OrdersController, createPublicKey(publicKey));
