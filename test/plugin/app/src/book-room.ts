import { Command } from '@nestjs/cqrs';
import { Api } from 'nest-command-api';
import type { Booking, Guest } from './guest.js';

/** Book a room. */
@Api.Post('/hotels/{hotelId}/bookings')
export class BookRoom extends Command<Booking> {
  hotelId!: number;
  /** Who will stay. */
  guests!: Guest[];
  board!: 'half' | 'full';
  note?: string | null;
}
