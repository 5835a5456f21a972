import assert from 'node:assert';
import { NestFactory } from '@nestjs/core';
import { createTestClient, expectViolation } from 'nest-command-api/testing';
import { AppModule } from '../src/app.module.js';
import { BookRoom } from '../src/book-room.js';

declare const test: (name: string, run: () => Promise<void>, timeout: number) => void;

test('the test runner has the notes of the plugin', async () => {
  const app = await NestFactory.create(AppModule, { logger: ['error'], abortOnError: false });
  const api = await createTestClient(app);
  try {
    const booking = await api.execute(BookRoom, { hotelId: 7, guests: [{ name: 'Ann', age: 3 }], board: 'half' });
    assert.equal(booking.guests[0].age, 3);
    assert(!('cost' in booking));
    expectViolation(await api.send(BookRoom, { hotelId: 7, guests: [{}], board: 'half' }), 'guests[0].age');
  } finally {
    await app.close();
  }
}, 30_000);
