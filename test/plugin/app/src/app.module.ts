import { Module } from '@nestjs/common';
import { CommandHandler, CqrsModule, QueryHandler } from '@nestjs/cqrs';
import { CommandApiModule, Page, Reply } from 'nest-command-api';
import { BookRoom } from './book-room.js';
import { ChangeStay } from './change-stay.js';
import { ListGuests } from './list-guests.js';
import { ReviewsController } from './reviews.controller.js';

@CommandHandler(BookRoom)
class BookRoomHandler {
  async execute({ hotelId, guests }: BookRoom) {
    return { id: hotelId, guests, cost: 80 };
  }
}

@CommandHandler(ChangeStay)
class ChangeStayHandler {
  async execute({ changes: { guests = [] } }: ChangeStay) {
    return new Reply(guests);
  }
}

@QueryHandler(ListGuests)
class ListGuestsHandler {
  async execute(query: ListGuests) {
    return new Page([{ name: 'Ann', age: 3, passport: 'X1' }], 1, query);
  }
}

@Module({
  imports: [CqrsModule.forRoot(), CommandApiModule.forRoot()],
  controllers: [ReviewsController],
  providers: [BookRoomHandler, ChangeStayHandler, ListGuestsHandler],
})
export class AppModule {}
