import { Command, Query } from '@nestjs/cqrs';
import { IsBoolean, IsDate, IsInt, IsOptional, IsString, Length, Max } from 'class-validator';
import { Api } from 'nest-command-api';
import { Open } from './enhancers.js';

@Api.Post('/notes')
class CreateNote extends Command<object> {
  @IsString() @Length(3, 20) title: string;
  @IsOptional() @IsInt() @Max(5) stars?: number;
  @IsOptional() @IsDate() due?: Date;
}

@Api.Get('/notes')
class ListNotes extends Query<object[]> {
  @IsOptional() @IsBoolean() pinned?: boolean;
  @IsOptional() @IsInt() limit?: number;
}

@Api.Get('/notes/count')
@Open()
class CountNotes extends Query<number> {}

@Api.Get('/notes/{id}')
class GetNote extends Query<object> {
  @IsInt() id: number;
}

@Api.Get('/notes/{id}', { version: '2' })
class GetNoteTitle extends Query<object> {
  @IsInt() id: number;
}

@Api.Patch('/notes/{id}')
class RenameNote extends Command<object> {
  @IsInt() id: number;
  @IsString() @Length(3, 20) title: string;
}

@Api.Delete('/notes/{id}', { status: 200 })
class RemoveNote extends Command<void> {
  @IsInt() id: number;
}

export const SERVED_MESSAGES = {
  create: CreateNote,
  list: ListNotes,
  count: CountNotes,
  get: GetNote,
  getTitle: GetNoteTitle,
  rename: RenameNote,
  remove: RemoveNote,
};
