import { isDeepStrictEqual } from 'node:util';
import type { NotedParameter } from '../../../support/src/index.js';
import { type Class, lineageOf } from '../declare/class.js';
import { parameterSourcesOf, type SourceDeclaration } from '../declare/source.decorators.js';
import { type Initializer, type Parameter, sourceOf } from './class-source.js';
import type { ObjectShape } from './shape.js';

/** What a constructor parameter says about the field that it fills. */
export interface ParameterFacts {
  readonly designType: unknown;
  readonly from?: SourceDeclaration;
  readonly initializer?: Initializer;
}

export interface Default {
  /** Absent where the default is computed, and so cannot be documented. */
  readonly value?: unknown;
}

/** How a class is built, and what its constructor tells about its fields. */
export interface Construction {
  readonly parameters: ObjectShape['parameters'];
  readonly parameterFields: ReadonlyMap<string, ParameterFacts>;
  /** Parameters that need a value and that no field fills. */
  readonly unfilled: readonly string[];
  defaultOf(property: string): Default | undefined;
}

export function readConstruction(
  type: Class,
  decorated: ReadonlySet<string>,
  noted: readonly NotedParameter[] = [],
): Construction {
  const lineage = lineageOf(type);
  const [owner, ...ancestors] = lineage.filter((ancestor) => sourceOf(ancestor).parameters);
  // A minifier renames parameters, and no compiler keeps their "?". The compiler plugin notes both.
  const declared = (owner ? sourceOf(owner).parameters! : []).map((own, index) => ({ ...own, ...noted[index] }));
  const parameterFields = new Map<string, ParameterFacts>();

  const names = declared.map((parameter, index) => {
    const { name, stored } = parameter;
    if (name === undefined) return undefined;
    const inherited = ancestors.map((ancestor) => storedParameter(ancestor, name)).find(Boolean);
    const own = factsOf(owner, parameter, index);
    if (!stored && !decorated.has(name) && !inherited && !own.from) return undefined;
    parameterFields.set(name, {
      ...own,
      designType: own.designType ?? inherited?.designType,
      from: own.from ?? inherited?.from,
    });
    return name;
  });

  const takesObject =
    names.length === 1 &&
    names[0] === undefined &&
    decorated.size > 0 &&
    (declared[0].takesObject ?? isObjectParameter(owner));
  const unfilled = declared.flatMap(({ name, initializer, optional }, index) =>
    takesObject || initializer || optional || names[index] !== undefined ? [] : [name ?? `constructor[${index}]`],
  );

  const samples = [sample(type, takesObject), sample(type, takesObject)];
  const defaultOf = (property: string): Default | undefined => {
    const parameter = parameterFields.get(property);
    const initializer = parameter
      ? parameter.initializer
      : lineage.map((ancestor) => sourceOf(ancestor).initializers.get(property)).find(Boolean);
    const [first, second] = samples.map((instance) => instance && Object.getOwnPropertyDescriptor(instance, property));
    // With parameters left undefined, a value in the sample may have been derived from them.
    const sampleTells = !parameter && (takesObject || names.length === 0) && isMeant(first?.value);
    if (!initializer && !sampleTells) return undefined;
    if (initializer?.computed || !isDeepStrictEqual(first?.value, second?.value)) return {};
    return { value: first ? first.value : initializer?.literal };
  };
  return { parameters: takesObject ? 'object' : names, parameterFields, unfilled, defaultOf };
}

/** False for what a conversion makes of a missing value, as `Number(props.count)` and `new Date(props.at)` do. */
const isMeant = (value: unknown): boolean =>
  value !== undefined &&
  !Number.isNaN(value instanceof Date ? value.getTime() : value) &&
  !(typeof value === 'string' && /undefined/i.test(value));

const designTypesOf = (owner: Class): unknown[] => Reflect.getOwnMetadata('design:paramtypes', owner) ?? [];

const isObjectParameter = (owner: Class): boolean =>
  !([String, Number, Boolean, BigInt, Date, Array] as unknown[]).includes(designTypesOf(owner)[0]);

function factsOf(owner: Class, { initializer }: Parameter, index: number): ParameterFacts {
  return { designType: designTypesOf(owner)[index], from: parameterSourcesOf(owner)[index], initializer };
}

function storedParameter(owner: Class, name: string): ParameterFacts | undefined {
  const parameters = sourceOf(owner).parameters!;
  const index = parameters.findIndex((parameter) => parameter.stored && parameter.name === name);
  return index < 0 ? undefined : factsOf(owner, parameters[index], index);
}

/** An instance built from nothing, to see its defaults. A constructor may well refuse that. */
function sample(type: Class, takesObject: boolean): object | undefined {
  try {
    return Reflect.construct(type, takesObject ? [{}] : []);
  } catch {
    return undefined;
  }
}
