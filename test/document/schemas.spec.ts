import { ApiExtraModels, ApiProperty, ApiSchema, DocumentBuilder, getSchemaPath, SwaggerModule } from '@nestjs/swagger';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { Type } from 'class-transformer';
import { Equals, IsInt, IsString, ValidateNested } from 'class-validator';
import { Api, createApiDocument } from 'nest-command-api';
import { handlerFor, useApp } from '../support/app.js';
import { expectValid, jsonOf, ref } from './support.js';

enum Colour {
  Red = 'red',
  Blue = 'blue',
}

class Cat {
  @IsInt() lives!: number;
}
class Dog {
  @IsString() breed!: string;
}
class Named {
  @IsString() name!: string;
}
class Dated {
  @ApiProperty() since!: Date;
}
class Unused {
  @IsInt() count!: number;
}

@ApiSchema({ name: 'Member', description: 'Someone with a login.' })
class Account {
  @ApiProperty({ readOnly: true }) id!: number;
  @ApiProperty({ writeOnly: true }) password!: string;
}

class Tree {
  @ApiProperty({ type: () => [Tree] }) children!: Tree[];
}

const classNamed = (name, decorate) => {
  const type = Object.defineProperty(class {}, 'name', { value: name });
  decorate(type.prototype, 'value');
  return type;
};
const [TextItem, NumberItem] = [IsString(), IsInt()].map((rule) => classNamed('Item', rule));

const pathOf = (model) => ({ $ref: getSchemaPath(model) });
const subTypes = [
  { name: 'cat', value: Cat },
  { name: 'dog', value: Dog },
];

class Result {
  @ApiProperty() account!: Account;
  @ApiProperty() tree!: Tree;
  @ApiProperty({ type: TextItem }) text!: object;
  @ApiProperty({ type: NumberItem }) number!: object;
}

@Api.Post('/adoptions', { returns: Result })
@ApiExtraModels(Cat, Dog, Named, Dated, Unused)
class Adopt {
  @Equals(2) version!: number;
  @ApiProperty({ enum: Colour, enumName: 'Colour', enumSchema: { description: 'Of a collar.' } }) collar!: Colour;
  @ApiProperty({ enum: Colour, enumName: 'Colour', enumSchema: { description: 'Of a collar.' }, isArray: true })
  spares!: Colour[];
  @ApiProperty({ enum: Colour, nullable: true }) leash!: Colour | null;
  @ApiProperty({ examples: ['Tom', 'Rex'], deprecated: true, 'x-secret': false } as any) nickname!: string;

  @ValidateNested()
  @Type(() => Object, { discriminator: { property: 'kind', subTypes } })
  pet!: Cat | Dog;

  @ApiProperty({
    oneOf: [pathOf(Cat), pathOf(Dog)],
    discriminator: { propertyName: 'kind', mapping: { cat: getSchemaPath(Cat), dog: getSchemaPath(Dog) } },
    nullable: true,
  })
  friend!: Cat | Dog | null;

  @ApiProperty({ allOf: [pathOf(Named), pathOf(Dated)] }) owner!: Named & Dated;
  @ApiProperty() account!: Account;
  @ApiProperty() tree!: Tree;
}

const valid = {
  version: 2,
  collar: 'red',
  spares: ['blue'],
  leash: null,
  nickname: 'Tom',
  pet: { kind: 'cat', lives: 9 },
  friend: { kind: 'dog', breed: 'pug' },
  owner: { name: 'Ann', since: '2020-01-02T00:00:00Z' },
  account: { password: 'secret' },
  tree: { children: [{ children: [] }] },
};

describe('schemas', () => {
  const running = useApp('fastify', { providers: [handlerFor(Adopt, () => undefined)] });
  let document, schemas, fields;
  beforeAll(() => {
    document = createApiDocument(running.app);
    schemas = document.components.schemas;
    fields = schemas.Adopt.properties;
  });

  it('are valid as 3.1, as 3.0, and in a plain Swagger document', async () => {
    await expectValid(document, '3.1');
    await expectValid(createApiDocument(running.app, { openapi: '3.0' }), '3.0');
    const plain = SwaggerModule.createDocument(running.app, new DocumentBuilder().build());
    await expectValid(plain, '3.0');
    expect(plain.components!.schemas!.Colour).toEqual(schemas.Colour);
    expect(running.logs.filter((line) => /Duplicate|document has no/.test(line))).toEqual([]);
  });

  it('state a constant and examples in the words of each version', () => {
    const older = (createApiDocument(running.app, { openapi: '3.0' }) as any).components.schemas.Adopt.properties;
    expect([fields.version, older.version]).toEqual([
      { type: 'number', const: 2 },
      { type: 'number', enum: [2] },
    ]);
    expect(fields.nickname).toEqual({ type: 'string', examples: ['Tom', 'Rex'], deprecated: true, 'x-secret': false });
    expect(older.nickname).toEqual({ type: 'string', example: 'Tom', deprecated: true, 'x-secret': false });
    expect(older.leash).toEqual({ type: 'string', enum: ['red', 'blue', null], nullable: true });
  });

  it('share a named enum', () => {
    expect([fields.collar, fields.spares]).toEqual([ref('Colour'), { type: 'array', items: ref('Colour') }]);
    expect(schemas.Colour).toEqual({ type: 'string', enum: ['red', 'blue'], description: 'Of a collar.' });
  });

  it("write a union as oneOf with a discriminator, from class-transformer's words or Swagger's", () => {
    const mapping = { cat: ref('Cat').$ref, dog: ref('Dog').$ref };
    const union = { type: 'object', oneOf: [ref('Cat'), ref('Dog')], discriminator: { propertyName: 'kind', mapping } };
    expect(fields.pet).toEqual(union);
    expect(fields.friend).toEqual({ anyOf: [union, { type: 'null' }] });
    expect(schemas.Cat.properties).toEqual({ lives: { type: 'integer' }, kind: { type: 'string', enum: ['cat'] } });
  });

  it('keep allOf, and the extra models that nothing refers to', () => {
    expect(fields.owner).toEqual({ type: 'object', allOf: [ref('Named'), ref('Dated')] });
    expect(schemas.Unused.properties).toEqual({ count: { type: 'integer' } });
  });

  it('require a one-way field only in its direction', () => {
    expect([schemas.Result.properties.account, fields.account]).toEqual([ref('Member'), ref('MemberInput')]);
    expect(schemas.Member).toMatchObject({ description: 'Someone with a login.', required: ['id'] });
    expect(schemas.MemberInput).toMatchObject({ properties: { id: { readOnly: true } }, required: ['password'] });
  });

  it('give one schema to a class that is the same in both directions, and two to two classes of one name', () => {
    expect([fields.tree, schemas.Tree.properties.children.items]).toEqual([ref('Tree'), ref('Tree')]);
    expect([schemas.Item, schemas.Item2].map((it) => it.properties.value.type)).toEqual(['string', 'integer']);
  });

  it.each([
    [{}, true],
    [{ friend: null }, true],
    [{ version: 3 }, false],
    [{ spares: ['green'] }, false],
    [{ pet: { kind: 'dog', lives: 9 } }, false],
    [{ friend: { kind: 'cat', breed: 'pug' } }, false],
    [{ friend: { kind: 'fox' } }, false],
    [{ owner: { name: 'Ann' } }, false],
    [{ owner: { since: '2020-01-02T00:00:00Z' } }, false],
    [{ account: {} }, false],
  ])('agree with the server on %j', async (change, isValid) => {
    const body = { ...valid, ...change };
    const schema = { ...jsonOf(document.paths['/adoptions'].post.requestBody), components: document.components };
    const { status } = await running.send('POST /adoptions', { body });
    const verdict = new Ajv2020({ strict: false, validateFormats: false }).validate(schema, body);
    expect([verdict, status]).toEqual([isValid, isValid ? 204 : 400]);
  });
});
