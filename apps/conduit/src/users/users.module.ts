import { Module } from '@nestjs/common';
import { GetUserHandler } from './get-user.query.js';
import { LogInHandler } from './log-in.command.js';
import { RegisterHandler } from './register.command.js';
import { UpdateUserHandler } from './update-user.command.js';
import { UserRepository } from './user.repository.js';

@Module({
  providers: [UserRepository, RegisterHandler, LogInHandler, GetUserHandler, UpdateUserHandler],
  exports: [UserRepository],
})
export class UsersModule {}
