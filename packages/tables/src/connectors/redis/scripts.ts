import { LEASE_SECONDS } from '@halfstep/storage';

// The account in the docs has no GET, SET or HGET, so the lock and the mark are hashes of one field, read by HSCAN.
const VALUE_OF = `
  local function valueOf(key) return redis.call('HSCAN', key, 0)[2][2] end`;

/** How long the staging hash of a killed run lasts. Each write renews it. */
export const STAGING_SECONDS = 3600;

/** Sets `foreign` to what KEYS[1] holds, unless that is nothing, or a hash of JSON lists of objects. */
const INSPECT = `
  local function sampleOf(key)
    local cursor, sample = '0', {}
    repeat cursor, sample = unpack(redis.call('HSCAN', key, cursor)) until cursor == '0' or #sample > 0
    return sample
  end
  local kind, foreign = redis.call('TYPE', KEYS[1]).ok, false
  if kind == 'hash' then
    local sample = sampleOf(KEYS[1])
    for index = 2, #sample, 2 do
      if sample[index]:sub(1, 3) ~= '[{"' then foreign = 'a hash of other values' end
    end
  elseif kind ~= 'none' then
    foreign = 'a ' .. kind
  end`;

export const FIND_FOREIGN = `${INSPECT} return foreign`;

export const APPEND = `
  redis.call('HSET', KEYS[1], unpack(ARGV))
  redis.call('EXPIRE', KEYS[1], ${STAGING_SECONDS})`;

/**
 * Takes the live, staged, mark and lock keys, and the number of lists, the mark and the lock's holder. Gives nothing,
 * or why it refused: -1 for a lost lock, the number of lists that it found, or what else the live key holds.
 * RENAME would free the old hash before answering anyone; UNLINK frees it in the background.
 */
export const SWAP = `${VALUE_OF} ${INSPECT}
  if foreign then return foreign end
  if valueOf(KEYS[4]) ~= ARGV[3] then return -1 end
  local count = redis.call('HLEN', KEYS[2])
  if count ~= tonumber(ARGV[1]) then return count end
  local sample, digests = sampleOf(KEYS[2]), {}
  for index = 1, math.min(#sample, 32), 2 do
    digests[redis.sha1hex(sample[index])] = redis.sha1hex(sample[index + 1])
  end
  redis.call('UNLINK', KEYS[1], KEYS[3])
  redis.call('RENAME', KEYS[2], KEYS[1])
  redis.call('PERSIST', KEYS[1])
  redis.call('HSET', KEYS[3], 'set', cjson.encode({ mark = ARGV[2], count = count, digests = digests }))`;

/**
 * Takes the live and mark keys, and a cursor. The mark counts only while the hash has the size and the sampled lists
 * that it had at the swap, since others can delete or replace it. Those lists are on the first page unless the server
 * has restarted. Gives the next cursor, which is 0 at the end, and the mark if it counts.
 */
export const READ_MARK = `${VALUE_OF}
  local stored = valueOf(KEYS[2])
  if not stored or redis.call('TYPE', KEYS[1]).ok ~= 'hash' then return { '0' } end
  local set = cjson.decode(stored)
  if redis.call('HLEN', KEYS[1]) ~= set.count then return { '0' } end
  local cursor, page = unpack(redis.call('HSCAN', KEYS[1], ARGV[1], 'COUNT', 500))
  local mark
  for index = 1, #page, 2 do
    local digest = set.digests[redis.sha1hex(page[index])]
    if digest then
      if digest ~= redis.sha1hex(page[index + 1]) then return { '0' } end
      mark, cursor = set.mark, '0'
    end
  end
  return { cursor, mark }`;

export const FIND_HOLDER = `${VALUE_OF} return valueOf(KEYS[1])`;

/** These three take the lock key and a holder. */
export const TAKE_LOCK = `${VALUE_OF}
  if (valueOf(KEYS[1]) or ARGV[1]) ~= ARGV[1] then return 0 end
  redis.call('HSET', KEYS[1], 'holder', ARGV[1])
  return redis.call('EXPIRE', KEYS[1], ${LEASE_SECONDS})`;

export const RENEW_LOCK = `${VALUE_OF}
  if valueOf(KEYS[1]) == ARGV[1] then redis.call('EXPIRE', KEYS[1], ${LEASE_SECONDS}) end`;

export const RELEASE_LOCK = `${VALUE_OF}
  if valueOf(KEYS[1]) == ARGV[1] then redis.call('UNLINK', KEYS[1]) end`;
