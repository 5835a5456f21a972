import type { Class } from '../declare/class.js';
import type { OperationAdditions, ProblemFormat } from '../extensions.js';
import type { Operation } from '../model/operation.js';
import { ClassSchemas } from './class-schemas.js';
import { Components, SCHEMA_PATH } from './components.js';
import { swaggerNameOf } from './controller-schemas.js';
import { type Json, merged } from './objects.js';
import {
  defaultTagOf,
  givenOperationObject,
  type OperationObject,
  operationObjectOf,
  withChanges,
} from './operation-object.js';
import { type Circumstances, responsesOf } from './responses.js';
import type { Schema } from './rule-keywords.js';
import { Schemas } from './schemas.js';
import { SwaggerDecorators } from './swagger-decorators.js';
import { showsCommand, type View } from './view.js';

/** An operation, and the generated controller under which Swagger finds it. */
export interface Route {
  readonly operation: Operation;
  readonly additions: OperationAdditions;
  readonly plan: { readonly type: Class; readonly handler: object; readonly module: object };
  readonly mounted: { pathsOf(template: string): string[] };
}

export interface DescribedApp extends Circumstances {
  readonly routes: readonly Route[];
  readonly problemFormat?: ProblemFormat;
  /** The names of schemas that others write. */
  readonly taken: ReadonlySet<string>;
}

export interface DescribedRoute {
  readonly object: OperationObject;
  /** References to the schemas of `@ApiExtraModels`. */
  readonly extras: readonly Schema[];
  readonly leftOver?: SwaggerDecorators['leftOver'];
}

/** The command routes that one view shows, in OpenAPI's terms. */
export class Description {
  readonly routes = new Map<Route, DescribedRoute>();
  readonly components: Components;
  readonly classes: ClassSchemas;
  /** What extensions say about the whole document, `components` included. */
  readonly root: Json;

  constructor({ routes: all, settings, responders, problemFormat, taken }: DescribedApp, view: View) {
    const routes = all.filter(({ operation }) => showsCommand(view, operation.message));
    this.root = rootOf(routes);
    this.components = new Components(taken, (this.root.components as Json).schemas as Record<string, Schema>);
    const results = new Schemas(this.components, settings, 'output', view, problemFormat);
    const inputs = new Schemas(this.components, settings, 'input', view);
    this.classes = new ClassSchemas(results);

    // `getSchemaPath` gives a class's plain name, so the classes of `@ApiExtraModels` must keep theirs.
    const models = routes.flatMap(({ operation }) => extraModelsOf(operation));
    const ours = new Set(models.filter((model) => this.components.reserve(swaggerNameOf(model), model)));
    // Results go first, to get the plain name of a class that is written in two ways.
    const responses = routes.map(({ operation, additions }) =>
      responsesOf(operation, additions, results, { settings, responders }),
    );

    for (const [at, route] of routes.entries()) {
      const { operation, additions } = route;
      if (additions.openapi) {
        this.routes.set(route, {
          object: givenOperationObject(operation, additions.openapi, responses[at]),
          extras: [],
        });
        continue;
      }
      const decorators = new SwaggerDecorators(operation.message, this.classes);
      const decorated = decorators.applyTo(operationObjectOf(operation, additions, responses[at], inputs, view));
      const object = withChanges(decorated, this.changesOf(operation));
      object.tags ??= [defaultTagOf(operation)];
      const { leftOver } = decorators;
      const extras = extraModelsOf(operation).map((model) => this.extra(model, ours.has(model), leftOver.models));
      this.routes.set(route, { object, extras, leftOver });
    }
  }

  private changesOf({ message, options }: Operation): Json | undefined {
    try {
      return this.classes.within(options.openapi as Json | undefined);
    } catch (cause) {
      throw new Error(`${message.name}: its "openapi" cannot be written. ${(cause as Error).message}`, { cause });
    }
  }

  /** A class whose name a controller has is Swagger's to write. */
  private extra(model: Class, isOurs: boolean, leftOver: Set<Class>): Schema {
    const name = swaggerNameOf(model);
    if (!isOurs) leftOver.add(model);
    else if (!this.components.schemas.has(name)) this.classes.ofSwaggerType(model, leftOver);
    return { $ref: SCHEMA_PATH + name };
  }
}

const extraModelsOf = ({ message }: Operation): Class[] => Reflect.getMetadata('swagger/apiExtraModels', message) ?? [];

function rootOf(routes: readonly Route[]): Json {
  const distinct = (pick: (additions: OperationAdditions) => object | undefined): Json[] =>
    [...new Set(routes.flatMap(({ additions }) => pick(additions) ?? []))] as Json[];
  const roots = distinct(({ openapi }) => openapi?.root);
  const components = distinct(({ openapi }) => openapi?.components).reduce((all, it) => withComponents(all, it), {});
  return {
    ...roots.reduceRight((all, root) => merged(all, root), {}),
    tags: roots.flatMap(({ tags }) => tags ?? []),
    components,
  };
}

/** Components of one name replace each other whole. */
export const withComponents = (base: Json, added: Json = {}): Json => ({
  ...base,
  ...Object.fromEntries(
    Object.entries(added).map(([kind, all]) => [kind, { ...(base[kind] as Json), ...(all as Json) }]),
  ),
});
