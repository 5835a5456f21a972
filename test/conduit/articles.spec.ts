import { CreateArticle } from '../../apps/conduit/src/articles/create-article.command.js';
import { DeleteArticle } from '../../apps/conduit/src/articles/delete-article.command.js';
import { FavoriteArticle } from '../../apps/conduit/src/articles/favorite-article.command.js';
import { GetArticle } from '../../apps/conduit/src/articles/get-article.query.js';
import { GetFeed } from '../../apps/conduit/src/articles/get-feed.query.js';
import { ListArticles } from '../../apps/conduit/src/articles/list-articles.query.js';
import { ListTags } from '../../apps/conduit/src/articles/list-tags.query.js';
import { UnfavoriteArticle } from '../../apps/conduit/src/articles/unfavorite-article.command.js';
import { UpdateArticle } from '../../apps/conduit/src/articles/update-article.command.js';
import { AddComment } from '../../apps/conduit/src/comments/add-comment.command.js';
import { DeleteComment } from '../../apps/conduit/src/comments/delete-comment.command.js';
import { ListComments } from '../../apps/conduit/src/comments/list-comments.query.js';
import { FollowUser } from '../../apps/conduit/src/profiles/follow-user.command.js';
import { describeConduit, errorsOf } from './app.js';

const write = (client, title, tagList?) =>
  client.execute(CreateArticle, { title, description: 'About', body: 'Text', tagList });

describeConduit("Conduit's lists", (conduit) => {
  let reader;
  beforeAll(async () => {
    const [writer, other] = [await conduit.join('writer'), await conduit.join('other')];
    reader = await conduit.join('reader');
    const { slug } = await write(writer, 'One', ['zoo', 'art']);
    await write(other, 'Two', ['zoo']);
    await write(writer, 'Three');
    await reader.execute(FavoriteArticle, { slug });
    await reader.execute(FollowUser, { username: 'writer' });
  });

  it.each([
    [{}, ['Three', 'Two', 'One'], 3],
    [{ limit: 1, offset: 1 }, ['Two'], 3],
    [{ offset: 3 }, [], 3],
    [{ tag: 'zoo' }, ['Two', 'One'], 2],
    [{ author: 'writer' }, ['Three', 'One'], 2],
    [{ author: 'writer', tag: 'zoo' }, ['One'], 1],
    [{ favorited: 'reader' }, ['One'], 1],
    [{ author: 'nobody' }, [], 0],
  ])('lists the newest first, and counts all pages: %j', async (query, titles, count) => {
    const { articles, articlesCount } = await conduit.anyone.execute(ListArticles, query);
    expect([articles.map(({ title }) => title), articlesCount]).toEqual([titles, count]);
  });

  it('feeds a reader the authors they follow, as they see them, without bodies', async () => {
    const { articles } = (await reader.send(GetFeed)).body;
    expect(articles).toMatchObject([
      { title: 'Three', favorited: false, favoritesCount: 0, tagList: [], author: { following: true } },
      { title: 'One', favorited: true, favoritesCount: 1, tagList: ['zoo', 'art'] },
    ]);
    expect(articles[0]).not.toHaveProperty('body');
  });

  it('lists the most used tag first', async () => {
    expect((await conduit.anyone.send(ListTags)).body).toEqual({ tags: ['zoo', 'art'] });
  });

  it('refuses a page of no size', async () => {
    expect(errorsOf(await reader.send(GetFeed, { limit: 0 }))).toEqual([422, { limit: ['must not be less than 1'] }]);
  });
});

describeConduit("Conduit's articles and comments", (conduit) => {
  let writer, reader, slug;
  beforeAll(async () => {
    writer = await conduit.join('writer');
    reader = await conduit.join('reader');
  });
  beforeEach(async () => ({ slug } = await write(writer, 'Crème brûlée!', ['food', 'food', 'sweet'])));

  it('gives each article a slug of its own, in any script', async () => {
    expect(slug).toMatch(/^crème-brûlée-\w{10}$/);
    expect((await write(writer, 'Crème brûlée!')).slug).not.toBe(slug);
    expect(await conduit.anyone.execute(GetArticle, { slug })).toMatchObject({
      body: 'Text',
      tagList: ['food', 'sweet'],
    });
  });

  it('changes only what was sent, and the slug only with the title', async () => {
    const edited = await writer.execute(UpdateArticle, { slug, title: 'Crème brûlée!', body: 'More' });
    expect(edited).toMatchObject({ slug, body: 'More', description: 'About', tagList: ['food', 'sweet'] });
    const renamed = await writer.execute(UpdateArticle, { slug, title: 'Flan', tagList: [] });
    expect(renamed).toMatchObject({ slug: expect.stringMatching(/^flan-/), body: 'More', tagList: [] });
  });

  it('names a faulty tag by its list', async () => {
    const reply = await writer.send(UpdateArticle, { slug, tagList: ['fine', ''] });
    expect(errorsOf(reply)).toEqual([422, { tagList: ["can't be blank"] }]);
  });

  it.each([UpdateArticle, DeleteArticle])('keeps %p to the author', async (command) => {
    expect(errorsOf(await reader.send(command, { slug }))).toEqual([403, { article: ['forbidden'] }]);
  });

  it('counts a favorite once for each user', async () => {
    for (const client of [reader, reader, writer]) await client.execute(FavoriteArticle, { slug });
    expect(await conduit.anyone.execute(GetArticle, { slug })).toMatchObject({ favorited: false, favoritesCount: 2 });
    expect(await reader.execute(UnfavoriteArticle, { slug })).toMatchObject({ favorited: false, favoritesCount: 1 });
  });

  it('lets only its author delete a comment, and only under its article', async () => {
    const { id } = await reader.execute(AddComment, { slug, body: 'First' });
    await writer.execute(AddComment, { slug, body: 'Second' });
    const elsewhere = (await write(writer, 'Other')).slug;
    expect(errorsOf(await writer.send(DeleteComment, { slug, id }))).toEqual([403, { comment: ['forbidden'] }]);
    for (const fields of [
      { slug: elsewhere, id },
      { slug, id: 2 ** 40 },
    ]) {
      expect(errorsOf(await reader.send(DeleteComment, fields))).toEqual([404, { comment: ['not found'] }]);
    }
    await reader.execute(DeleteComment, { slug, id });
    expect(await conduit.anyone.execute(ListComments, { slug })).toMatchObject([
      { body: 'Second', author: { username: 'writer' } },
    ]);
  });

  it('deletes an article with its tags, comments and favorites', async () => {
    await writer.execute(UpdateArticle, { slug, tagList: ['passing'] });
    await reader.execute(AddComment, { slug, body: 'First' });
    await reader.execute(FavoriteArticle, { slug });
    await writer.execute(DeleteArticle, { slug });
    expect(errorsOf(await reader.send(ListComments, { slug }))).toEqual([404, { article: ['not found'] }]);
    expect(await reader.execute(ListTags)).not.toContain('passing');
  });
});
