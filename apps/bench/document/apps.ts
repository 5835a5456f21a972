// One cqrs app, served by commands and by controllers. Each operation has its own path, body, result and handler.
import { Body, Controller, type ModuleMetadata, Param, Post, type Type } from '@nestjs/common';
import { CommandHandler, CqrsModule } from '@nestjs/cqrs';
import { ApiCreatedResponse, ApiProperty, ApiResponse, getSchemaPath, ApiExtraModels } from '@nestjs/swagger';
import { IsInt, Length, Min } from 'class-validator';
import { Api, CommandApiModule } from 'nest-command-api';

const METHODS_PER_CONTROLLER = 10;

function named<T extends Type>(name: string, type: T): T {
  return Object.defineProperty(type, 'name', { value: name });
}

function resultClass(at: number): Type {
  class Item {
    @ApiProperty({ type: 'integer' }) id!: number;
    @ApiProperty() name!: string;
    @ApiProperty() createdAt!: Date;
  }
  return named(`Item${at}`, Item);
}

function handlerOf(command: Type): Type {
  @CommandHandler(command)
  class Handler {
    async execute(): Promise<void> {}
  }
  return Handler;
}

export function commands(count: number): ModuleMetadata {
  const providers = Array.from({ length: count }, (_, at) => {
    class CreateItem {
      @IsInt() shelfId!: number;
      @Length(3, 50) name!: string;
      @IsInt() @Min(1) quantity!: number;
    }
    Api.Post(`/items${at}/{shelfId}`, { returns: resultClass(at) })(named(`CreateItem${at}`, CreateItem));
    return handlerOf(CreateItem);
  });
  return { imports: [CqrsModule.forRoot(), CommandApiModule.forRoot()], providers };
}

class ProblemDetails {
  @ApiProperty() type!: string;
  @ApiProperty() title!: string;
}

/** What a command route lists by itself. */
const problems = (): MethodDecorator[] =>
  [400, 413, 415, 500].map((status) => {
    const examples = { usual: { value: { type: 'about:blank', title: 'Failed', status, instance: 'urn:uuid:0' } } };
    const media = { schema: { $ref: getSchemaPath(ProblemDetails) }, examples };
    return ApiResponse({ status, description: 'Failed', content: { 'application/problem+json': media } });
  });

export function controllers(count: number, listsProblems: boolean): ModuleMetadata {
  const types = Array.from({ length: count / METHODS_PER_CONTROLLER }, (_, at) => {
    @Controller()
    @ApiExtraModels(ProblemDetails)
    class ItemsController {}
    return named(`Items${at}Controller`, ItemsController);
  });
  const providers: Type[] = [];
  for (let at = 0; at < count; at++) {
    providers.push(handlerOf(class {}));
    class CreateItem {
      @ApiProperty({ minLength: 3, maxLength: 50 }) @Length(3, 50) name!: string;
      @ApiProperty({ type: 'integer', minimum: 1 }) @IsInt() @Min(1) quantity!: number;
    }
    const [{ prototype }, method] = [types[Math.floor(at / METHODS_PER_CONTROLLER)], `create${at}`];
    const descriptor = { value: named(method, function () {} as unknown as Type) };
    Object.defineProperty(prototype, method, descriptor);
    Reflect.defineMetadata('design:paramtypes', [Number, named(`CreateItem${at}`, CreateItem)], prototype, method);
    Param('shelfId')(prototype, method, 0);
    Body()(prototype, method, 1);
    const decorators = [Post(`items${at}/:shelfId`), ApiCreatedResponse({ type: resultClass(at) })];
    for (const decorate of [...decorators, ...(listsProblems ? problems() : [])])
      decorate(prototype, method, descriptor);
  }
  return { imports: [CqrsModule.forRoot()], controllers: types, providers };
}
