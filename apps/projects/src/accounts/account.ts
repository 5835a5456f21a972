import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Length } from 'class-validator';

/** Only these fields go out, so a handler may return the whole row, password hash and all. */
export class Account {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty() username!: string;
}

export const IsNewPassword = (): PropertyDecorator =>
  applyDecorators(Length(8, 200), ApiProperty({ format: 'password', example: 'correct horse battery' }));
