import { Command } from '@nestjs/cqrs';
import { Api, type Reply } from 'nest-command-api';
import type { Guest } from './guest.js';
import type { StayChangesDto } from './stay.dto.js';

@Api.Patch('/stay')
export class ChangeStay extends Command<Reply<Guest[]>> {
  changes!: StayChangesDto;
}
