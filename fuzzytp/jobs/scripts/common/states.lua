-- The changes of state of jobs and batches.

-- Microseconds that never repeat or go back, for `count` new records. Returns the first.
local function take_orders(count)
  local first = math.max(time[1] * 1e6 + time[2], (redis.call('HGET', key('clock'), 'order') or 0) + 1)
  redis.call('HSET', key('clock'), 'order', first + count - 1)
  return first
end

-- Counts are added up here, and written once by `done`.
local metrics, batch_counts = {}, {}

local function count(name, amount)
  metrics[name] = (metrics[name] or 0) + (amount or 1)
end

local function count_in_batch(id, status, amount)
  batch_counts[id] = batch_counts[id] or {}
  batch_counts[id][status] = (batch_counts[id][status] or 0) + amount
end

-- The one place where a job changes its status. A nil status takes it out of every index.
-- Further arguments are fields to write with it.
local function move(job, status, ...)
  if job.status then
    set_score(owner_index(job.owner, job.status), job.id)
    if job.status == 'queued' then dequeue(job) end
    if job.status == 'running' then set_score(LEASES, job.id) end
    if job.batch then count_in_batch(job.batch, job.status, -1) end
  end
  if status then
    redis.call('HSET', job.key, 'status', status, ...)
    set_score(owner_index(job.owner, status), job.id, job.order)
    if status == 'queued' then enqueue(job) end
  end
  if job.batch then count_in_batch(job.batch, status or 'deleted', 1) end
  job.status = status
end

-- The names and values of those fields that `source` has.
local function given(source, name, ...)
  if not name then return end
  if source[name] then return name, source[name], given(source, ...) end
  return given(source, ...)
end

-- A large problem was staged in pieces, which expire unless this keeps them.
local function has_its_pieces(job)
  return job.pieces == 0 or redis.call('LLEN', key('job', job.id, 'pieces')) == job.pieces
end

local function bytes_needed(job)
  return RECORD_BYTES + job.size + job.reserved
end

local function index_job(job)
  set_score(owner_index(job.owner, 'jobs'), job.id, job.order)
  if not job.batch then set_score(owner_index(job.owner, 'singles'), job.id, job.order) end
  if job.bytes then charge_bytes(job, job.bytes, 1) end
  if is_unfinished(job) then count('reserved', job.reserved or 0) end
end

local function create_job(job, order, problem)
  job.key, job.owner, job.order, job.bytes = key('job', job.id), request.owner, whole(order), bytes_needed(job)
  move(job, 'queued', 'format', FORMAT, 'owner', job.owner, 'order', job.order, 'created_at', now_text, 'attempts', '0',
    'cells', whole(job.cells), 'pieces', whole(job.pieces), 'bytes', whole(job.bytes), 'reserved', whole(job.reserved),
    'problem', problem, given(job, 'name', 'callback_url', 'batch', 'index', 'once', 'small', 'keep_for'))
  if job.pieces > 0 then redis.call('PERSIST', key('job', job.id, 'pieces')) end
  index_job(job)
  count('submitted')
end

-- Why the owner may not add these items now, and so many jobs in all; nil if it may.
local function refusal(job_count, items)
  local unfinished = redis.call('ZCARD', key('owner', request.owner, 'queued'))
    + redis.call('ZCARD', key('owner', request.owner, 'running'))
  if unfinished + job_count > request.max_queued then return {'queue_full'} end
  local bytes = 0
  for _, item in ipairs(items) do bytes = bytes + (item.id and bytes_needed(item) or item.size) end
  if request.max_account_bytes and account_bytes(request.owner) + bytes > request.max_account_bytes then
    return {'account_full', bytes, account_bytes(request.owner), request.max_account_bytes}
  end
  return store_refusal(bytes - (request.staged_bytes or 0))
end

-- The answer to a request whose Idempotency-Key has been used; nil if it has not.
local function replayed()
  local made = request.once and redis.call('GET', key('once', request.owner, request.once))
  if made then
    local id, fingerprint = string.match(made, '(%w+) (%w+)')
    return fingerprint == request.fingerprint and {'replayed', id} or {'key_reused'}
  end
end

local function remember(id)
  if request.once then
    redis.call('SET', key('once', request.owner, request.once), id .. ' ' .. request.fingerprint)
  end
end

-- For a job or a batch that has just ended. The jobs of a batch expire with it, or sooner if they ask to.
local function announce_end(record)
  local name, retention = record.kind .. ':' .. record.id, request.retention > 0 and request.retention or math.huge
  local kept_for = math.min(tonumber(record.keep_for) or math.huge, retention)
  if kept_for < math.huge and (record.keep_for or not record.batch) then
    redis.call('HSET', record.key, 'expires_at', now + kept_for)
    redis.call('ZADD', key('expiry'), now + kept_for, name)
  end
  if record.callback_url then redis.call('ZADD', key('webhooks'), now, name) end
  redis.call('PUBLISH', key('ended', record.id), '')
end

-- `fields` are the names and values of its results.
local function end_job(job, status, outcome, fields)
  local growth = -(job.reserved or 0)
  count('reserved', growth)
  if job.bytes then
    for value = 2, #fields, 2 do growth = growth + #fields[value] end
    charge_bytes(job, growth, 0)
    move(job, status, 'finished_at', now_text, 'bytes', whole(job.bytes + growth), unpack(fields))
  else
    move(job, status, 'finished_at', now_text, unpack(fields))
  end
  redis.call('HDEL', job.key, 'token', 'reserved')
  announce_end(job)
  count('ended ' .. outcome)
end

local function cancel_job(job)
  end_job(job, 'cancelled', 'cancelled', {})
end

local function requeue(job)
  move(job, 'queued')
  redis.call('HDEL', job.key, 'token', 'progress', 'stage', 'started_at')
end

local function forget(record)
  if record.once then redis.call('DEL', key('once', record.owner, record.once)) end
  redis.call('ZREM', key('expiry'), record.kind .. ':' .. record.id)
  redis.call('ZREM', key('webhooks'), record.kind .. ':' .. record.id)
  redis.call('PUBLISH', key('ended', record.id), '')
end

-- A record does not expire before its webhook is settled. If that is still due, this puts its expiry off.
local function is_kept_for_webhook(name)
  local next_attempt = redis.call('ZSCORE', key('webhooks'), name)
  if next_attempt then redis.call('ZADD', key('expiry'), math.max(next_attempt, now) + 1000, name) end
  return next_attempt
end

local function remove_job(job)
  if is_unfinished(job) then count('reserved', -(job.reserved or 0)) end
  if job.bytes then charge_bytes(job, -job.bytes, -1) end
  move(job, nil)
  forget(job)
  set_score(owner_index(job.owner, 'jobs'), job.id)
  set_score(owner_index(job.owner, 'singles'), job.id)
  redis.call('DEL', job.key, key('job', job.id, 'pieces'))
end

local function index_batch(batch)
  redis.call('ZADD', key('owner', batch.owner, 'batches'), batch.order, batch.id)
  if batch.bytes then charge_bytes(batch, batch.bytes, 0) end
end

-- A batch is `open` while it is being stored, then `sealed`; `cancelled` and `deleted` start a sweep.
local function start_sweep(batch, state)
  if state == 'deleted' and batch.state ~= 'deleted' then
    forget(batch)
    local was_accepted = redis.call('ZREM', key('owner', batch.owner, 'batches'), batch.id) == 1
    if was_accepted and batch.bytes then charge_bytes(batch, -batch.bytes, 0) end
  end
  if state ~= batch.state then redis.call('HSET', batch.key, 'state', state, 'swept', 0) end
  redis.call('ZADD', key('sweeps'), now, batch.id)
end

-- The last line of every script that changes something.
local function done(answer)
  write_indexes()
  for id, changes in pairs(batch_counts) do
    if redis.call('EXISTS', key('batch', id)) == 1 then
      for status, amount in pairs(changes) do redis.call('HINCRBY', key('batch', id), status, amount) end
      if changes.running then redis.call('HSETNX', key('batch', id), 'started_at', now) end
      local batch = read_batch(id)
      local is_accepted = batch.state == 'sealed' or batch.state == 'cancelled'
      if is_accepted and not batch.finished_at and batch.queued + batch.running == 0 then
        redis.call('HSET', batch.key, 'finished_at', now)
        announce_end(batch)
      end
    end
  end
  for name, amount in pairs(metrics) do redis.call('HINCRBYFLOAT', key('metrics'), name, amount) end
  write_turns()
  write_usage()
  return answer
end
