import { Module } from '@nestjs/common';
import { CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { CommandApiModule } from 'nest-command-api';
import { BookRoom } from './book-room.js';
import { ReviewsController } from './reviews.controller.js';

@CommandHandler(BookRoom)
class BookRoomHandler {
  async execute({ hotelId, guests }: BookRoom) {
    return { id: hotelId, guests, cost: 80 };
  }
}

@Module({
  imports: [CqrsModule.forRoot(), CommandApiModule.forRoot()],
  controllers: [ReviewsController],
  providers: [BookRoomHandler],
})
export class AppModule {}
