import { parseExpressionAt } from 'acorn';
import type { AnyNode, ClassExpression, Expression, FunctionExpression, Pattern } from 'acorn';
import type { Class } from '../declare/class.js';

export interface Parameter {
  /** Absent where the parameter is a pattern, such as `{ id, name }`. */
  readonly name?: string;
  /** Whether the constructor stores it as it is, which is what a parameter property compiles to. */
  readonly stored: boolean;
  readonly initializer?: Initializer;
}

export interface Initializer {
  /** It calls something, so it may differ between two commands. */
  readonly computed: boolean;
  readonly literal?: unknown;
}

/** What only a class's source text can tell. */
export interface ClassSource {
  /** Absent where the class has no constructor, or one that only passes its arguments on. */
  readonly parameters?: readonly Parameter[];
  readonly initializers: ReadonlyMap<string, Initializer>;
}

const sources = new WeakMap<Class, ClassSource>();

export function sourceOf(type: Class): ClassSource {
  let source = sources.get(type);
  if (!source) sources.set(type, (source = parse(Function.prototype.toString.call(type))));
  return source;
}

function parse(text: string): ClassSource {
  const initializers = new Map<string, Initializer>();
  if (!/^class\b/.test(text) || !/=|constructor/.test(text)) return { initializers };
  const { body } = parseExpressionAt(text, 0, {
    ecmaVersion: 'latest',
    allowImportExportEverywhere: true,
    checkPrivateFields: false,
  }) as ClassExpression;
  let parameters: Parameter[] | undefined;
  for (const member of body.body) {
    if (member.type === 'PropertyDefinition' && !member.static && member.value && member.key.type === 'Identifier') {
      initializers.set(member.key.name, initializerOf(member.value));
    } else if (member.type === 'MethodDefinition' && member.kind === 'constructor') {
      parameters = readConstructor(member.value, initializers);
    }
  }
  return { parameters, initializers };
}

function readConstructor(node: FunctionExpression, initializers: Map<string, Initializer>): Parameter[] | undefined {
  const names = node.params.map(nameOf);
  const storedAs = new Map<string, string>();
  for (const [property, value] of assignmentsToThis(node)) {
    const uses = (name: string | undefined): boolean => name === undefined || mentions(value, name);
    if (value.type === 'Identifier' && names.includes(value.name)) {
      if (!storedAs.has(value.name) || property === value.name) storedAs.set(value.name, property);
    } else if (!names.some(uses) && !isUndefined(value)) {
      initializers.set(property, initializerOf(value));
    }
  }
  for (const [property, value] of destructuredDefaults(node.params[0]))
    initializers.set(property, initializerOf(value));
  const forwards = node.params[0]?.type === 'RestElement' || (names.length === 0 && mentions(node.body, 'arguments'));
  if (forwards) return undefined;
  return node.params.map((parameter, index) => {
    const name = names[index];
    const property = name === undefined ? undefined : storedAs.get(name);
    // Compilers rename a parameter that shadows another name: `this.name = name1`.
    const stored = property !== undefined && name!.replace(/_?\d*$/, '') === property.replace(/_?\d*$/, '');
    const initializer = parameter.type === 'AssignmentPattern' ? initializerOf(parameter.right) : undefined;
    return { name: stored ? property : name, stored, initializer };
  });
}

function* assignmentsToThis(constructor: FunctionExpression): Generator<[string, Expression]> {
  for (const statement of constructor.body.body) {
    if (statement.type !== 'ExpressionStatement') continue;
    const { expression } = statement;
    for (const part of expression.type === 'SequenceExpression' ? expression.expressions : [expression]) {
      if (part.type === 'AssignmentExpression') {
        const { left } = part;
        if (left.type !== 'MemberExpression' || left.object.type !== 'ThisExpression' || left.computed) continue;
        if (left.property.type === 'Identifier') yield [left.property.name, part.right];
      } else if (part.type === 'CallExpression' && part.arguments.length === 3) {
        // Class fields, compiled for an older target: `_define_property(this, "limit", 20)`.
        const [owner, key, value] = part.arguments;
        if (owner.type !== 'ThisExpression' || key.type !== 'Literal' || value.type === 'SpreadElement') continue;
        yield [String(key.value), value];
      }
    }
  }
}

/** The `1` of `constructor({ page = 1 })`. */
function* destructuredDefaults(parameter: Pattern | undefined): Generator<[string, Expression]> {
  const pattern = parameter?.type === 'AssignmentPattern' ? parameter.left : parameter;
  for (const member of pattern?.type === 'ObjectPattern' ? pattern.properties : []) {
    if (member.type !== 'Property' || member.key.type !== 'Identifier') continue;
    if (member.value.type === 'AssignmentPattern') yield [member.key.name, member.value.right];
  }
}

function nameOf(parameter: Pattern): string | undefined {
  if (parameter.type === 'AssignmentPattern') return nameOf(parameter.left);
  return parameter.type === 'Identifier' ? parameter.name : undefined;
}

const initializerOf = (node: Expression): Initializer => ({
  computed: contains(node, ({ type }) => type === 'CallExpression' || type === 'NewExpression'),
  literal: node.type === 'Literal' ? node.value : undefined,
});

const isUndefined = (node: Expression): boolean =>
  (node.type === 'UnaryExpression' && node.operator === 'void') ||
  (node.type === 'Identifier' && node.name === 'undefined');

const mentions = (node: AnyNode, name: string): boolean =>
  contains(node, (part) => part.type === 'Identifier' && part.name === name);

function contains(node: unknown, test: (node: AnyNode) => boolean): boolean {
  if (typeof node !== 'object' || node === null) return false;
  return test(node as AnyNode) || Object.values(node).some((child) => contains(child, test));
}
