import { Script } from './redis-connection.js';

/*
 * Keys, after the prefix:
 *   epoch               text        sessions of another epoch have ended, so deleting this one key ends them all
 *   session:ID          hash        epoch, userId, revision, expiresAt, data
 *   user:ID             sorted set  the user's session ids, by when Redis drops them
 *   log, log-expiry     sorted sets "POSITION JSON" of each revocation, by position and by expiry
 *   log-position        number
 *   attempts:KEY        hash        count, expiresAt
 */
const script = (body: string) =>
  new Script(`
    local prefix = ARGV[1]

    local function read(id)
      local s = redis.call('HMGET', prefix .. 'session:' .. id, 'epoch', 'userId', 'revision', 'expiresAt', 'data')
      if s[1] and s[1] == redis.call('GET', prefix .. 'epoch') then return { id, s[2], s[3], s[4], s[5] } end
      return false
    end

    local function write(id, userId, revision, expiresAt, data, dropAt, now)
      local key, index = prefix .. 'session:' .. id, prefix .. 'user:' .. userId
      redis.call('HSET', key, 'epoch', redis.call('GET', prefix .. 'epoch'), 'userId', userId,
        'revision', revision, 'expiresAt', expiresAt, 'data', data)
      redis.call('PEXPIREAT', key, dropAt)
      redis.call('ZADD', index, dropAt, id)
      redis.call('PEXPIREAT', index, redis.call('ZRANGE', index, -1, -1, 'WITHSCORES')[2])
      redis.call('ZREMRANGEBYSCORE', index, '-inf', now)
    end

    local function trimLog(now)
      local expired = redis.call('ZRANGEBYSCORE', prefix .. 'log-expiry', '-inf', now, 'LIMIT', 0, 1000)
      if #expired == 0 then return 0 end
      redis.call('ZREM', prefix .. 'log-expiry', unpack(expired))
      return redis.call('ZREM', prefix .. 'log', unpack(expired))
    end
    ${body}`);

export const CREATE = script(`
  redis.call('SET', prefix .. 'epoch', ARGV[9], 'NX')
  write(unpack(ARGV, 2, 8))`);

export const FIND = script(`return read(ARGV[2])`);

export const LIST = script(`
  local sessions = {}
  for _, id in ipairs(redis.call('ZRANGE', prefix .. 'user:' .. ARGV[2], 0, -1)) do
    local session = read(id)
    if session then table.insert(sessions, session) end
  end
  return sessions`);

export const REPLACE = script(`
  local stored = read(ARGV[2])
  if not stored or tonumber(stored[3]) ~= ARGV[4] - 1 then return 0 end
  write(unpack(ARGV, 2, 8))
  return 1`);

// Positions follow the clock, so they still grow after Redis has lost its data and readers have kept their cursors.
export const REVOKE = script(`
  local time = redis.call('TIME')
  local position = math.max(time[1] * 1000000 + time[2], tonumber(redis.call('GET', prefix .. 'log-position') or 0))
  for _, json in ipairs(cjson.decode(ARGV[3])) do
    local entry = cjson.decode(json)
    if entry.kind == 'everyone' then redis.call('DEL', prefix .. 'epoch') end
    if entry.kind == 'session' then
      local userId = redis.call('HGET', prefix .. 'session:' .. entry.id, 'userId')
      if userId then redis.call('ZREM', prefix .. 'user:' .. userId, entry.id) end
      redis.call('DEL', prefix .. 'session:' .. entry.id)
    end
    position = position + 1
    local digits = string.format('%.0f', position)
    redis.call('SET', prefix .. 'log-position', digits)
    redis.call('ZADD', prefix .. 'log', digits, digits .. ' ' .. json)
    redis.call('ZADD', prefix .. 'log-expiry', entry.expiresAt, digits .. ' ' .. json)
  end
  trimLog(ARGV[2])`);

export const READ_LOG = script(`return redis.call('ZRANGEBYSCORE', prefix .. 'log', '(' .. ARGV[2], '+inf')`);

export const TRIM_LOG = script(`return trimLog(ARGV[2])`);

export const ADD_ATTEMPTS = script(`
  local key = prefix .. 'attempts:' .. ARGV[2]
  local stored = redis.call('HMGET', key, 'count', 'expiresAt')
  if not stored[1] or tonumber(stored[2]) <= tonumber(ARGV[5]) then stored = { 0, ARGV[4] } end
  local count = math.max(0, stored[1] + ARGV[3])
  redis.call('HSET', key, 'count', count, 'expiresAt', stored[2])
  redis.call('PEXPIRE', key, stored[2] - ARGV[5])
  return { count, stored[2] }`);
