import * as Nest from '@nestjs/common';
import { Command, CommandBus, Query, QueryBus } from '@nestjs/cqrs';
import { Type } from 'class-transformer';
import { IsBoolean, IsDate, IsInt, IsOptional, IsString, Length, Max } from 'class-validator';
import { Open } from './enhancers.js';

class CreateNoteDto {
  @IsString() @Length(3, 20) title: string;
  @IsOptional() @Type(() => Number) @IsInt() @Max(5) stars?: number;
  @IsOptional() @Type(() => Date) @IsDate() due?: Date;
}

class ListNotesDto {
  @IsOptional() @Type(() => Boolean) @IsBoolean() pinned?: boolean;
  @IsOptional() @Type(() => Number) @IsInt() limit?: number;
}

class RenameNoteDto {
  @IsString() @Length(3, 20) title: string;
}

export const PLAIN_MESSAGES = {
  create: class CreateNote extends Command<object> {},
  list: class ListNotes extends Query<object[]> {},
  count: class CountNotes extends Query<number> {},
  get: class GetNote extends Query<object> {},
  getTitle: class GetNoteTitle extends Query<object> {},
  rename: class RenameNote extends Command<object> {},
  remove: class RemoveNote extends Command<void> {},
};

const message = (route, fields = {}) => Object.assign(new PLAIN_MESSAGES[route](), fields);

/** The hand-written controller, less the methods of the routes that have moved. */
export function controllerWithout(moved) {
  @Nest.Controller('notes')
  class NotesController {
    constructor(
      private readonly commands: CommandBus,
      private readonly queries: QueryBus,
    ) {}

    @Nest.Post()
    create(@Nest.Body() dto: CreateNoteDto) {
      return this.commands.execute(message('create', dto));
    }

    @Nest.Get()
    list(@Nest.Query() dto: ListNotesDto) {
      return this.queries.execute(message('list', dto));
    }

    @Nest.Get('count')
    @Open()
    count() {
      return this.queries.execute(message('count'));
    }

    @Nest.Get(':id')
    get(@Nest.Param('id', Nest.ParseIntPipe) id: number) {
      return this.queries.execute(message('get', { id }));
    }

    @Nest.Get(':id')
    @Nest.Version('2')
    getTitle(@Nest.Param('id', Nest.ParseIntPipe) id: number) {
      return this.queries.execute(message('getTitle', { id }));
    }

    @Nest.Patch(':id')
    rename(@Nest.Param('id', Nest.ParseIntPipe) id: number, @Nest.Body() dto: RenameNoteDto) {
      return this.commands.execute(message('rename', { ...dto, id }));
    }

    @Nest.Delete(':id')
    remove(@Nest.Param('id', Nest.ParseIntPipe) id: number) {
      return this.commands.execute(message('remove', { id }));
    }
  }
  for (const route of moved) delete NotesController.prototype[route];
  return NotesController;
}
