import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DatabaseLocation } from '../../apps/conduit/src/database/database.js';
import { FollowUser } from '../../apps/conduit/src/profiles/follow-user.command.js';
import { GetProfile } from '../../apps/conduit/src/profiles/get-profile.query.js';
import { UnfollowUser } from '../../apps/conduit/src/profiles/unfollow-user.command.js';
import { GetUser } from '../../apps/conduit/src/users/get-user.query.js';
import { LogIn } from '../../apps/conduit/src/users/log-in.command.js';
import { Register } from '../../apps/conduit/src/users/register.command.js';
import { UpdateUser } from '../../apps/conduit/src/users/update-user.command.js';
import { describeConduit, errorsOf, PASSWORD, startConduit } from './app.js';

describeConduit("Conduit's users", (conduit) => {
  let writer, reader;
  beforeAll(async () => {
    writer = await conduit.join('writer');
    reader = await conduit.join('reader');
  });

  it('wraps the user both ways, and never shows the hash', async () => {
    const user = { username: 'new', email: 'New@example.com', password: PASSWORD };
    const { status, body } = await conduit.anyone.request('POST /api/users', { body: { user } });
    expect(status).toBe(201);
    expect(body).toEqual({
      user: { username: 'new', email: user.email, bio: null, image: null, token: expect.any(String) },
    });
  });

  it('logs in by email in any letter case', async () => {
    const user = await conduit.anyone.execute(LogIn, { email: 'WRITER@example.com', password: PASSWORD });
    expect(user.username).toBe('writer');
  });

  it.each([
    ['writer@example.com', 'not the password'],
    ['nobody@example.com', PASSWORD],
  ])('gives one answer to wrong credentials: %s', async (email, password) => {
    expect(errorsOf(await conduit.anyone.send(LogIn, { email, password }))).toEqual([
      401,
      { credentials: ['invalid'] },
    ]);
  });

  it('names each faulty field, with 422', async () => {
    expect(errorsOf(await conduit.anyone.send(Register, { username: ' ', password: 'short' }))).toEqual([
      422,
      {
        username: ["can't be blank"],
        email: ["can't be blank"],
        password: ['must be longer than or equal to 8 characters'],
      },
    ]);
  });

  it('refuses fields that are not wrapped', async () => {
    const reply = await writer.request('PUT /api/user', { body: { bio: 'Lost?' } });
    expect(errorsOf(reply)).toEqual([422, { user: ['should not be null or undefined'] }]);
  });

  it('lets only one of several have a name', async () => {
    const register = (at) =>
      conduit.anyone.send(Register, { username: 'wanted', email: `${at}@example.com`, password: PASSWORD });
    const replies = await Promise.all(['a', 'b', 'c'].map(register));
    expect(replies.map(errorsOf).sort()).toEqual([
      [201, undefined],
      ...Array(2).fill([409, { username: ['has already been taken'] }]),
    ]);
  });

  it("refuses another user's email in any letter case", async () => {
    const reply = await reader.send(UpdateUser, { email: 'Writer@example.com' });
    expect(errorsOf(reply)).toEqual([409, { email: ['has already been taken'] }]);
  });

  it('changes only what was sent, and clears with null or empty text', async () => {
    await writer.execute(UpdateUser, { bio: 'Writes.', image: 'https://example.com/a.png' });
    expect(await writer.execute(UpdateUser, {})).toMatchObject({ username: 'writer', bio: 'Writes.' });
    expect(await writer.execute(UpdateUser, { image: '' })).toMatchObject({ bio: 'Writes.', image: null });
    expect(await writer.execute(UpdateUser, { bio: null })).toMatchObject({ bio: null });
  });

  it('takes only the new password after a change', async () => {
    await reader.execute(UpdateUser, { password: 'another password' });
    const logIn = async (password) =>
      (await conduit.anyone.send(LogIn, { email: 'reader@example.com', password })).status;
    expect([await logIn(PASSWORD), await logIn('another password')]).toEqual([401, 200]);
  });

  it('tells a missing token from a bad one', async () => {
    const missing = await conduit.anyone.send(GetUser);
    expect([...errorsOf(missing), missing.headers['www-authenticate']]).toEqual([
      401,
      { token: ['is missing'] },
      'Token',
    ]);
    for (const client of [
      conduit.anyone.withHeaders({ authorization: 'Token x' }),
      conduit.anyone.as({ id: 'gone' }),
    ]) {
      expect(errorsOf(await client.send(GetUser))).toEqual([401, { token: ['is invalid'] }]);
    }
  });

  it('shows whether the caller follows a profile, and needs no token for it', async () => {
    const username = 'writer';
    const follows = async (client) => (await client.execute(GetProfile, { username })).following;
    await reader.execute(FollowUser, { username });
    await reader.execute(FollowUser, { username });
    expect(await Promise.all([reader, writer, conduit.anyone].map(follows))).toEqual([true, false, false]);
    await reader.execute(UnfollowUser, { username });
    expect(await follows(reader)).toBe(false);
  });

  it.each([
    ['GET /api/profiles/nobody', 404, { profile: ['not found'] }],
    ['GET /api/profiles/a%00b', 422, { username: ['must not contain a NUL'] }],
    ['GET /api/nothing', 404, { request: ['Cannot GET /api/nothing'] }],
  ])('answers %s in the same form', async (line, ...expected) => {
    expect(errorsOf(await conduit.anyone.request(line))).toEqual(expected);
  });

  it('documents 19 operations', async () => {
    const { paths } = (await conduit.anyone.request('GET /docs-json', { check: false })).body;
    expect(Object.values<object>(paths).flatMap(Object.keys)).toHaveLength(19);
  });
});

it('keeps users, and honours their tokens, after a restart', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'conduit-'));
  const location = new DatabaseLocation(join(folder, 'conduit.db'));
  const first = await startConduit(location);
  const { token } = await (await first.join('writer')).execute(GetUser);
  await first.app.close();

  const second = await startConduit(location);
  const reply = await second.anyone.withHeaders({ authorization: `Token ${token}` }).send(GetUser);
  await second.app.close();
  rmSync(folder, { recursive: true });
  expect(reply.result.username).toBe('writer');
});
