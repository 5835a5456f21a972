import type {
  ExcludeOptions,
  ExposeOptions,
  TransformFnParams,
  TransformOptions,
  TypeOptions,
} from 'class-transformer';
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { getMetadataStorage, type MetadataStorage } from 'class-validator';
import { type Class, lineageOf } from '../declare/class.js';
import { AREAS } from '../declare/document.decorators.js';
import { SCHEMA_METADATA_TYPE, type SchemaDeclaration } from '../declare/matches-schema.decorator.js';
import { SOURCE_METADATA_TYPE, type SourceDeclaration } from '../declare/source.decorators.js';

export type Validation = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

export interface TypeFacts {
  readonly reflectedType?: unknown;
  readonly typeFunction?: (options: { newObject: object; object: object; property: string }) => unknown;
  readonly options?: TypeOptions;
}

export interface TransformFacts {
  readonly transformFn: (params: TransformFnParams) => unknown;
  readonly options?: TransformOptions;
}

/** The options of `@ApiProperty`. */
export type SchemaFacts = Readonly<Record<string, unknown>>;

/** All that the decorators of four libraries recorded about one property. */
export interface PropertyFacts {
  readonly property: string;
  readonly designType: unknown;
  /** Of a collection. Only the compiler plugin knows this. */
  readonly items?: { readonly type: Class; readonly nullable?: boolean };
  readonly from?: SourceDeclaration;
  readonly validations: readonly Validation[];
  /** The validations that the operation's groups select. */
  readonly activeValidations: readonly Validation[];
  readonly schema: SchemaFacts;
  readonly standardSchema?: SchemaDeclaration;
  /** From `@ApiExtraModels`: the classes that a `$ref` in `schema` can name. */
  readonly models: readonly Class[];
  readonly type?: TypeFacts;
  readonly transforms: readonly TransformFacts[];
  readonly expose?: ExposeOptions;
  readonly exclude?: ExcludeOptions;
  readonly areas?: readonly string[];
}

type ByProperty<T> = Map<Class, Map<string | undefined, T>>;

// class-transformer offers no public way to list a class's properties. @nestjs/mapped-types reads these maps too.
const transformer = defaultMetadataStorage as {
  _typeMetadatas: ByProperty<TypeFacts>;
  _transformMetadatas: ByProperty<TransformFacts[]>;
  _exposeMetadatas: ByProperty<{ options: ExposeOptions }>;
  _excludeMetadatas: ByProperty<{ options: ExcludeOptions }>;
};

export const schemaPropertiesOf = (type: Class): string[] =>
  (Reflect.getMetadata('swagger/apiModelPropertiesArray', type.prototype) ?? []).map((key: string) => key.slice(1));

export const schemaFactsOf = (type: Class, property: string): SchemaFacts =>
  Reflect.getMetadata('swagger/apiModelProperties', type.prototype, property) ?? {};

/** Whether class-transformer would write an instance otherwise than `JSON.stringify` does. */
export const changesOnTheWayOut = (type: Class): boolean =>
  lineageOf(type).some((owner) =>
    [transformer._transformMetadatas, transformer._exposeMetadatas, transformer._excludeMetadatas].some((map) =>
      map.has(owner),
    ),
  );

/** The type of a property, or of what a method under `@Expose` gives. */
const designTypeOf = ({ prototype }: Class, property: string): unknown =>
  Reflect.getMetadata('design:returntype', prototype, property) ??
  Reflect.getMetadata('design:type', prototype, property);

/** The decorators on a class's properties, inherited ones included. */
export class ClassFacts {
  /** Every decorated property, an ancestor's before the class's own. */
  readonly properties: ReadonlySet<string>;
  private readonly lineage: Class[];
  private readonly validations: Record<string, Validation[]>;
  private readonly activeValidations: Record<string, Validation[]>;

  constructor(
    private readonly type: Class,
    groups: readonly string[],
  ) {
    this.lineage = lineageOf(type);
    const all = validationsOf(type, []);
    this.validations = byProperty(all);
    this.activeValidations = groups.length > 0 ? byProperty(validationsOf(type, groups)) : this.validations;

    const { _typeMetadatas, _transformMetadatas, _exposeMetadatas, _excludeMetadatas } = transformer;
    const named = this.lineage.toReversed().flatMap((owner) => [
      // To hide a property from the document does not make it a field.
      ...all.filter((it) => it.target === owner && it.type !== AREAS).map(({ propertyName }) => propertyName),
      ...schemaPropertiesOf(owner),
      ...[_typeMetadatas, _transformMetadatas, _exposeMetadatas, _excludeMetadatas].flatMap((map) => [
        ...(map.get(owner)?.keys() ?? []),
      ]),
    ]);
    this.properties = new Set(named.filter((property) => typeof property === 'string'));
  }

  of(property: string): PropertyFacts {
    const nearest = <T>(map: ByProperty<T>): T | undefined =>
      this.lineage.map((owner) => map.get(owner)?.get(property)).find(Boolean);
    const isSource = ({ type }: Validation): boolean => type === SOURCE_METADATA_TYPE;
    const validations = this.validations[property] ?? [];
    const type = nearest(transformer._typeMetadatas);
    const expose = nearest(transformer._exposeMetadatas)?.options;
    const excludesAll = transformer._excludeMetadatas.get(this.type)?.get(undefined)?.options;
    return {
      property,
      designType: designTypeOf(this.type, property) ?? type?.reflectedType,
      from: validations.find(isSource)?.constraints[0],
      validations: validations.filter((validation) => !isSource(validation)),
      activeValidations: (this.activeValidations[property] ?? []).filter((validation) => !isSource(validation)),
      schema: schemaFactsOf(this.type, property),
      standardSchema: validations.find(({ type }) => type === SCHEMA_METADATA_TYPE)?.constraints[0],
      models: Reflect.getMetadata('swagger/apiExtraModels', this.type) ?? [],
      type,
      // In class-transformer's order: an ancestor's first, and within a class from the top down.
      transforms: this.lineage
        .flatMap((owner) => transformer._transformMetadatas.get(owner)?.get(property) ?? [])
        .reverse(),
      expose,
      areas: Reflect.getMetadata('swagger/apiModelPropertyHidden', this.type.prototype, property)
        ? []
        : validations.find(({ type }) => type === AREAS)?.constraints[0],
      exclude: nearest(transformer._excludeMetadatas)?.options ?? (expose ? undefined : excludesAll),
    };
  }
}

/** class-validator would search every class of the app for ancestors, which makes boot quadratic. It is shown only those. */
function validationsOf(type: Class, groups: readonly string[]): Validation[] {
  const storage = getMetadataStorage();
  const all: Map<Class, Validation[]> = Reflect.get(storage, 'validationMetadatas');
  const validationMetadatas = new Map(
    lineageOf(type)
      .map((it) => [it, all.get(it) ?? []] as const)
      .toReversed(),
  );
  return storage.getTargetValidationMetadatas.call({ validationMetadatas }, type, '', false, false, [...groups]);
}

function byProperty(validations: Validation[]): Record<string, Validation[]> {
  const grouped: Record<string, Validation[]> = Object.create(null);
  for (const validation of validations) (grouped[validation.propertyName] ??= []).push(validation);
  return grouped;
}
