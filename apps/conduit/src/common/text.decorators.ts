import { applyDecorators } from '@nestjs/common';
import { IsNotEmpty, IsString, Matches, MaxLength, NotContains, type ValidationOptions } from 'class-validator';

const BLANK = "can't be blank";

/** Text that the database can hold. PostgreSQL has no place for a NUL. */
export const IsText = (maxLength = 255, options: ValidationOptions = {}): PropertyDecorator =>
  applyDecorators(
    IsString(options),
    MaxLength(maxLength, options),
    NotContains('\0', { ...options, message: 'must not contain a NUL' }),
  );

/** Such text, with more in it than spaces. */
export const IsFilledText = (maxLength?: number, options: ValidationOptions = {}): PropertyDecorator =>
  applyDecorators(
    IsNotEmpty({ ...options, message: BLANK }),
    Matches(/\S/, { ...options, message: BLANK }),
    IsText(maxLength, options),
  );
