import { PartialType } from '@nestjs/swagger';
import type { Guest } from './guest.js';

// The swagger plugin reads this file too, and PartialType copies what it found.
export class StayDto {
  guests!: Guest[];
  board!: 'half' | 'full';
  extras!: { name: string }[];
}

export class StayChangesDto extends PartialType(StayDto) {}
