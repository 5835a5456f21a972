import { isObject } from '../../../support/src/index.js';
import type { Class } from '../declare/class.js';
import { Mistakes } from '../model/mistakes.js';
import { ShapeReader } from '../model/shape-reader.js';
import { SCHEMA_PATH } from './components.js';
import { swaggerNameOf } from './controller-schemas.js';
import type { Schema } from './rule-keywords.js';
import { mapSchemas, mapSubschemas } from './schema-walk.js';
import type { Schemas } from './schemas.js';

/** Schemas for the classes that only the document names: in callbacks, webhooks and Swagger's decorators. */
export class ClassSchemas {
  private mistakes = new Mistakes();
  private reader = new ShapeReader([], true, this.mistakes);

  constructor(private readonly schemas: Schemas) {}

  /** A part of a document in which a class, or `[class]`, may stand for a schema. */
  within<T>(part: T): T {
    const resolve = (schema: unknown): unknown =>
      isObject(schema) ? mapSubschemas(schema, resolve) : typeof schema === 'boolean' ? schema : this.of(schema);
    return mapSchemas(part, resolve);
  }

  /** As `of`, but a class that only Swagger can read, as one that its plugin describes, is added to `leftOver`. */
  ofSwaggerType(type: unknown, leftOver: Set<Class>): Schema {
    if (Array.isArray(type)) return { type: 'array', items: this.ofSwaggerType(type[0], leftOver) };
    if (type === Object) return { type: 'object' };
    if (typeof type === 'function' && !type.prototype) return this.ofSwaggerType(type(), leftOver);
    try {
      return this.of(type);
    } catch {
      if (typeof type !== 'function') return { type };
      leftOver.add(type);
      return { $ref: SCHEMA_PATH + swaggerNameOf(type) };
    }
  }

  private of(type: unknown): Schema {
    try {
      const shape = this.reader.readResult(type);
      this.mistakes.throwIfAny();
      if (shape) return this.schemas.of(shape);
      throw new Error(`${(type as Class)?.name ?? type} is no schema. Give an object, a class or [class].`);
    } catch (error) {
      // The reader keeps what it has half read.
      this.mistakes = new Mistakes();
      this.reader = new ShapeReader([], true, this.mistakes);
      throw error;
    }
  }
}
