import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { Api } from 'nest-command-api';
import { Public } from 'nest-command-api/auth';
import { ArticleReader } from './article.reader.js';

@Api.Get('/tags', { summary: 'List the tags, the most used first', resultKey: 'tags', returns: [String] })
@Public()
export class ListTags extends Query<string[]> {}

@QueryHandler(ListTags)
export class ListTagsHandler implements IQueryHandler<ListTags> {
  constructor(private readonly reader: ArticleReader) {}

  execute(): Promise<string[]> {
    return this.reader.tags();
  }
}
