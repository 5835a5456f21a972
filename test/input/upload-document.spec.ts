import { IsOptional, IsString } from 'class-validator';
import { Api, FromFile, Upload } from 'nest-command-api';
import { handlerFor, startApp, useApp } from '../support/app.js';
import { bodySchemaOf, validDocumentOf } from './described.js';

const MULTIPART = 'multipart/form-data';
const binary = (maxLength) => ({ type: 'string', format: 'binary', maxLength });

@Api.Post('/posts', { consumes: ['application/json', MULTIPART] })
class AddPost {
  @IsString() title!: string;
  @IsOptional() @FromFile('cover-image') cover?: Upload;
  @IsOptional() @FromFile({ maxCount: 3, maxSize: 10, types: ['image/*', 'application/pdf'] }) pages?: Upload[];
}

@Api.Put('/blobs')
class PutBlob {
  @FromFile({ raw: true }) file!: Upload;
}

describe('uploads in the document', () => {
  const app = useApp('fastify', {
    options: { limits: { fileSize: 500 } },
    providers: [handlerFor(AddPost), handlerFor(PutBlob)],
  });

  it('states the files of a form, with their limits and types', async () => {
    const document = await validDocumentOf(app);
    const { requestBody, responses } = document.paths['/posts'].post;
    expect(bodySchemaOf(document, 'POST /posts', MULTIPART).properties).toEqual({
      title: { type: 'string' },
      'cover-image': binary(500),
      pages: { type: 'array', items: binary(10), maxItems: 3 },
    });
    expect(requestBody.content[MULTIPART].encoding).toEqual({ pages: { contentType: 'image/*, application/pdf' } });
    expect(Object.keys(responses)).toEqual(expect.arrayContaining(['413', '415']));
  });

  it('leaves files out of the JSON of the same operation, which cannot set them', async () => {
    expect(bodySchemaOf(await validDocumentOf(app), 'POST /posts').properties).toEqual({ title: { type: 'string' } });
    const post = (body) => app.send('POST /posts', { body });
    expect((await post({ title: 'a' })).json).toEqual({ $: 'AddPost', title: 'a' });
    expect((await post({ title: 'a', 'cover-image': { name: 'x' } })).json.violations).toMatchObject([
      { type: 'isFile' },
    ]);
  });

  it('states a raw body', async () => {
    expect((await validDocumentOf(app)).paths['/blobs'].put.requestBody).toEqual({
      required: true,
      content: { 'application/octet-stream': { schema: binary(500) } },
    });
  });
});

it('names every faulty declaration of a file at boot', async () => {
  @Api.Post('/faulty')
  class Faulty {
    @FromFile() text!: string;
    @FromFile({ maxSize: 0 }) empty!: Upload;
    @FromFile({ types: ['png'] }) image!: Upload;
    @FromFile({ maxCount: 2 }) one!: Upload;
  }
  await expect(startApp('express', { providers: [handlerFor(Faulty)] })).rejects.toThrow(
    /Faulty.text: .*Upload.*Faulty.empty: "maxSize".*Faulty.image: "types".*Faulty.one: "maxCount"/s,
  );
});
