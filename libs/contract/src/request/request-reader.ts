import { type SentRequest, Upload } from '../../../core/src/index.js';
import { isObject } from '../../../support/src/index.js';
import { type Json, type Place, PLACES, type Schema, setOwn } from '../document/openapi.js';
import type { BodyVariant, ContractField, ContractOperation } from '../model/contract.js';
import { essenceOf, isJson } from '../model/media-types.js';
import * as faults from '../schema/faults.js';
import { ANYTHING } from '../schema/schemas.js';
import { copyOf, type Report, ValueReader } from '../schema/value-reader.js';
import type { ServedContract } from '../serve/loaded-contracts.js';
import { styledMembers, styledParameter } from './styled-values.js';
import { MALFORMED, NamedValues, type Styled } from './styles.js';

const reportTo =
  (sent: SentRequest, source: ContractField['in']): Report =>
  ({ type, message, parameters }, steps) => {
    const name = steps.findLast((step) => typeof step === 'string') ?? 'the body';
    const subject = typeof steps.at(-1) === 'number' ? `each value in ${name}` : name;
    // The name of an unknown key is the client's text, which a title never repeats.
    const isForeign = type === faults.UNKNOWN.type || type === faults.BAD_NAME.type;
    return sent.report(source, steps, {
      type,
      title: `${isForeign ? 'this property' : subject} ${message}`,
      parameters,
    });
  };

/** Reads the requests of one operation into the fields of its command. */
export class RequestReader {
  private readonly places: { place: Place; fields: ContractField[]; styles: Styled[] }[];
  private readonly bodyFields: readonly ContractField[];
  private readonly formStyles: ReadonlyMap<BodyVariant, readonly Styled[]>;

  /** `credentials` are the keys of the query that belong to a security scheme. */
  constructor(
    private readonly contract: ServedContract,
    private readonly operation: ContractOperation,
    private readonly credentials: readonly string[],
  ) {
    const { schemas } = contract;
    const fieldsIn = (place: string): ContractField[] => operation.fields.filter((field) => field.in === place);
    this.places = PLACES.map((place) => {
      const fields = fieldsIn(place);
      return { place, fields, styles: fields.map((field) => styledParameter(field, schemas)) };
    });
    this.bodyFields = fieldsIn('body');
    this.formStyles = new Map(operation.body?.variants.map((variant) => [variant, styledMembers(variant, schemas)]));
  }

  /** Gives the values by property. Its faults go to `sent`. */
  read(sent: SentRequest): Json {
    const values: Json = {};
    for (const { place, fields, styles } of this.places) {
      const checksKeys = place === 'query' && sent.refusesUnknownKeys;
      if (fields.length === 0 && !checksKeys) continue;
      const report = reportTo(sent, place);
      const named = new NamedValues(
        styles,
        this.credentials,
        () => sent.keysIn(place),
        (name) => sent.textIn(place, name),
      );
      for (const [at, field] of fields.entries()) {
        values[field.property] = this.readParameter(field, named.take(styles[at]), sent, report);
      }
      if (checksKeys) for (const key of named.unclaimed()) report(faults.UNKNOWN, [key]);
    }
    if (this.operation.body) this.readBody(values, sent);
    return values;
  }

  private readParameter(field: ContractField, text: unknown, sent: SentRequest, report: Report): unknown {
    const { name, schema, required, parameter } = field;
    const refuse = (fault: faults.Fault): undefined => void report(fault, [name]);
    if (text === MALFORMED) return refuse(faults.MISSTYLED);
    const isEmbedded = Object.keys(parameter!.content ?? {}).some((type) => isJson(essenceOf(type)));
    let value = text;
    if (!isEmbedded) value = this.typed(field.in, schema, field.in === 'header' ? trimmed(text) : text, sent);
    else if (Array.isArray(text)) return refuse(faults.REPEATED);
    else if (typeof text === 'string') {
      try {
        value = text === '' ? undefined : JSON.parse(text);
      } catch {
        return refuse(faults.NOT_JSON);
      }
      value = this.typed(field.in, true, value, sent);
    }
    if (value === undefined) return required ? refuse(faults.MISSING) : this.defaultOf(schema);
    return new ValueReader(this.contract.plans, report, sent.refusesUnknownKeys, !isEmbedded).read(schema, value, [
      name,
    ]);
  }

  private readBody(values: Json, sent: SentRequest): void {
    const report = reportTo(sent, 'body');
    const body = this.validBody(sent, report);
    const others: Json = isObject(body) ? { ...body } : {};
    for (const { property, name, takes, schema, file } of this.bodyFields) {
      if (takes === 'whole') values[property] = body;
      else if (takes === 'others') values[property] = Object.keys(others).length > 0 ? others : undefined;
      else {
        values[property] = Object.hasOwn(others, name) ? others[name] : body ? undefined : this.defaultOf(schema);
        delete others[name];
      }
      const files = file && values[property] != null ? [values[property]].flat() : [];
      if (!files.every((it) => it instanceof Upload)) report(faults.NOT_A_FILE, takes === 'whole' ? [] : [name]);
    }
  }

  private validBody(sent: SentRequest, report: Report): unknown {
    const { required, variants } = this.operation.body!;
    const type = essenceOf(sent.headers['content-type'] ?? '');
    const variant =
      variants.find(({ mediaType }) => mediaType === type) ??
      variants.find(({ mediaType }) => mediaType.endsWith('/*') && type.startsWith(mediaType.slice(0, -1))) ??
      variants[0];
    const { schema } = variant;
    let value = sent.body;
    if (value === undefined) {
      if (!required) return undefined;
      if (!this.contract.schemas.typesOf(schema).includes('object')) return void report(faults.MISSING, []);
      value = {};
    } else if (sent.bodyIsText && isObject(value) && !(value instanceof Upload)) {
      value = this.typed('body', schema, this.unstyledForm(variant, value, report), sent);
    }
    return new ValueReader(this.contract.plans, report, sent.refusesUnknownKeys, sent.bodyIsText).read(
      schema,
      value,
      [],
    );
  }

  private unstyledForm(variant: BodyVariant, form: Json, report: Report): Json {
    const styles = this.formStyles.get(variant)!;
    if (styles.length === 0) return form;
    const plain = [...this.contract.plans.of(variant.schema).members.keys()];
    const named = new NamedValues(
      styles,
      plain,
      () => Object.keys(form),
      (name) => (Object.hasOwn(form, name) ? form[name] : undefined),
    );
    const taken = new Map(styles.map((styled) => [styled.name, named.take(styled)]));
    const unstyled: Json = {};
    for (const name of [...plain, ...named.unclaimed()]) {
      const value = taken.has(name) ? taken.get(name) : Object.hasOwn(form, name) ? form[name] : undefined;
      if (value === MALFORMED) report(faults.MISSTYLED, [name]);
      else if (value !== undefined) setOwn(unstyled, name, value);
    }
    return unstyled;
  }

  private typed(source: ContractField['in'], schema: Schema, text: unknown, sent: SentRequest): unknown {
    return sent.convert(source, text, typeof schema === 'boolean' ? ANYTHING : schema, this.contract.document);
  }

  private defaultOf(schema: Schema): unknown {
    return copyOf(this.contract.schemas.keyword(schema, 'default') ?? undefined);
  }
}

/** HTTP allows spaces around the commas of a header's list. */
const trimmed = (text: unknown): unknown =>
  Array.isArray(text) ? text.map((item) => (typeof item === 'string' ? item.trim() : item)) : text;
