import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { IsInt, Length, Matches, Max, Min } from 'class-validator';

/** The id of a row, within the range of its column. */
export const IsId = (): PropertyDecorator => applyDecorators(IsInt(), Min(1), Max(2 ** 31 - 1));

/** Text that a database can store: PostgreSQL refuses a NUL, and SQLite cuts the text there. */
export const IsText = (least: number, most: number, example: string): PropertyDecorator =>
  applyDecorators(
    Length(least, most),
    Matches(/^[^\0]*$/, { message: '$property must not contain a NUL character' }),
    // Swagger UI would make up random text from the pattern.
    ApiProperty({ example }),
  );
