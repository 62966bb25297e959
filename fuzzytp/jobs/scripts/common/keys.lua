-- The files of this folder are put before every script. ARGV[1] is a JSON request; further arguments are blobs.
--
-- Keys, all under "fuzzytp:"
--   job:ID, batch:ID        hashes: the records, with a job's problem and results
--   job:ID:pieces           list: the rest of a problem too large for one value
--   batch:ID:items          list: for each problem, its job's id or the JSON of its rejection
--   owner:NAME:INDEX        sorted by order: jobs, singles (those in no batch), batches, and each status
--   once:NAME:HASH          what an Idempotency-Key made
--   pending, pending:bulk   sorted by order: queued jobs, without and with a batch
--   leases                  running jobs, by the end of their lease
--   expiry, webhooks        "job:ID" and "batch:ID", by when they are due
--   sweeps                  batches whose jobs must be cancelled or removed, by when
--   metrics, clock, workers, and wake, which is Celery's queue
--
-- turns.lua and usage.lua keep further keys, which follow from these. The first release does not know them,
-- and may be running beside this one, so both mend what it leaves out.
local FORMAT = '1'
local request = cjson.decode(ARGV[1])
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

-- Redis spends as long on formatting a number as on a small command, so what each job repeats is sent as text.
local function whole(number)
  return string.format('%d', number)
end

local now_text = whole(now)

local function key(kind, name, part)
  if part then return 'fuzzytp:' .. kind .. ':' .. name .. ':' .. part end
  return name and 'fuzzytp:' .. kind .. ':' .. name or 'fuzzytp:' .. kind
end

local SINGLES_PENDING, BULK_PENDING, LEASES = key('pending'), key('pending', 'bulk'), key('leases')

local function read(kind, id, ...)
  local names, record = {'owner', ...}, {id = id, kind = kind, key = key(kind, id)}
  for index, value in ipairs(redis.call('HMGET', record.key, unpack(names))) do
    record[names[index]] = value or nil
  end
  return record.owner and record
end

-- As `read` would. A table that is made whole is much quicker than one that grows, and a chunk makes many.
local function read_job(id)
  local job_key = key('job', id)
  local owner, status, order, batch, callback_url, token, attempts, once, small, bytes, reserved, keep_for = unpack(
    redis.call('HMGET', job_key, 'owner', 'status', 'order', 'batch', 'callback_url', 'token', 'attempts', 'once',
      'small', 'bytes', 'reserved', 'keep_for'))
  return owner and {
    id = id, kind = 'job', key = job_key, owner = owner, status = status, order = order, batch = batch,
    callback_url = callback_url, token = token, attempts = attempts, once = once, small = small, bytes = bytes,
    reserved = reserved, keep_for = keep_for,
  }
end

local function read_batch(id)
  return read('batch', id, 'state', 'order', 'queued', 'running', 'finished_at', 'expires_at', 'callback_url',
    'once', 'swept', 'bytes', 'keep_for')
end

local function is_unfinished(job)
  return job.status == 'queued' or job.status == 'running'
end

local function is_rejection(item)
  return string.sub(item, 1, 1) == '{'
end

-- The member with the least score, and that score. As the iterator of a `for`, it gives the first until none is left.
local function first_of(sorted)
  return unpack(redis.call('ZRANGE', sorted, 0, 0, 'WITHSCORES'))
end

local function due(name, most)
  return redis.call('ZRANGE', key(name), 0, now, 'BYSCORE', 'LIMIT', 0, most)
end
