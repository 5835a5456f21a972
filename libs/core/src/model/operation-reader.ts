import { STATUS_CODES } from 'node:http';
import { HttpException } from '@nestjs/common';
import type { OperationDeclaration } from '../declare/api.decorator.js';
import type { Class } from '../declare/class.js';
import { problemOptionsOf, type ProblemType } from '../declare/problem.decorator.js';
import { readInputs } from './inputs.js';
import { readConsumes } from './media-types.js';
import { FieldMistake, type Mistakes } from './mistakes.js';
import { readModelledClass } from './modelled-class.js';
import type { SuppliedDeclaration } from './operation-model.js';
import type { Operation } from './operation.js';
import { normalizePath, pathMistakeOf } from './path-template.js';
import { isSuccess, resultGroupsOf, returnsFile } from './replies.js';
import { ShapeReader } from './shape-reader.js';
import { objectsIn, type Shape } from './shape.js';
import { TypeNotes } from './type-notes.js';
import { checkWrapping } from './wrapping.js';

/** Reads an app's declarations into operations. */
export class OperationReader {
  private readonly shapeReaders = new Map<string, ShapeReader>();
  private readonly typeNotes = new TypeNotes();

  constructor(
    private readonly validation: { readonly enabled: boolean; readonly groups: readonly string[] },
    private readonly mistakes: Mistakes,
  ) {}

  /** Adds what the compiler plugin knows. It comes before any rewrite, which must see an inferred `returns`. */
  complete(written: SuppliedDeclaration): SuppliedDeclaration {
    if (written.model) return written;
    return this.typeNotes.complete(written, (what) => this.mistakes.add(written.message.name, what));
  }

  read(declaration: SuppliedDeclaration, operationId: string): Operation {
    const { model } = declaration;
    const complain = (what: string): void => this.mistakes.add(declaration.message.name, what);
    const { message, method, options = {} } = declaration;
    const path = normalizePath(declaration.path);
    const pathMistake = pathMistakeOf(path);
    if (pathMistake) complain(pathMistake);
    for (const status of [options.status ?? 200, ...(options.statuses ?? [])].filter((it) => !isSuccess(it))) {
      complain(`${status} is no status of success. Use 200 to 399, and list errors under "throws".`);
    }

    const reader = this.shapeReaderFor(options.groups ?? this.validation.groups);
    const { shape, inputs } = model
      ? readModelledClass(message, model.inputs, reader, this.validation, this.mistakes)
      : this.readFields(reader, declaration, path);
    const consumes = model?.consumes ?? readConsumes(declaration, inputs, complain);

    const declaresResult = !model && 'returns' in options && !returnsFile(declaration);
    const returns = declaresResult ? this.readReturns(declaration, complain) : model?.returns;
    const problems = (options.throws ?? []).flatMap((thrown) => {
      const problem = typeof thrown === 'function' ? problemTypeOf(thrown) : thrown;
      if (problem) return [problem];
      const name = typeof thrown === 'function' ? thrown.name : 'an entry';
      complain(`${name} in "throws" has no known status. Add @Problem to it, or list { status, title } in its place.`);
      return [];
    });
    const operation = {
      operationId,
      method,
      path,
      message,
      shape,
      inputs,
      consumes,
      returns,
      problems,
      options,
      model,
    };
    checkWrapping(operation, complain);
    return Object.freeze(operation);
  }

  private readFields(reader: ShapeReader, { message, method }: OperationDeclaration, path: string) {
    const shape = reader.readClass(message);
    const inputs = Object.freeze(readInputs(shape, method, path, this.mistakes));
    for (const constructed of objectsIn(shape)) reader.checkConstructor(constructed);
    return { shape, inputs };
  }

  private readReturns(declaration: OperationDeclaration, complain: (what: string) => void): Shape | undefined {
    try {
      const shape = this.shapeReaderFor([], resultGroupsOf(declaration)).readResult(declaration.options?.returns);
      if (!shape) complain('"returns" is no class. Give a class or [class], defined before this one.');
      return shape;
    } catch (error) {
      if (!(error instanceof FieldMistake)) throw error;
      complain(error.message);
      return undefined;
    }
  }

  private shapeReaderFor(groups: readonly string[], resultGroups: readonly string[] = []): ShapeReader {
    const key = JSON.stringify([groups.toSorted(), resultGroups.toSorted()]);
    if (!this.shapeReaders.has(key)) {
      this.shapeReaders.set(key, new ShapeReader(groups, this.validation.enabled, this.mistakes, resultGroups));
    }
    return this.shapeReaders.get(key)!;
  }
}

/** The status and title of a `@Problem` error or an `HttpException` class. */
export function problemTypeOf(type: Class): ProblemType | undefined {
  const declared = problemOptionsOf(type);
  if (declared || !(type.prototype instanceof HttpException)) return declared;
  try {
    const status = (Reflect.construct(type, []) as HttpException).getStatus();
    return STATUS_CODES[status] ? { status, title: STATUS_CODES[status] } : undefined;
  } catch {
    return undefined;
  }
}
