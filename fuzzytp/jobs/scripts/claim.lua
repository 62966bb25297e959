#!lua flags=allow-oom
-- Leases the next job, or a chunk of a batch, from the queue whose turn it is. Returns the owner, the queue
-- and the jobs. A job that has been tried before goes alone, so that one which kills its worker takes no
-- others along.
local OUT_OF_TURN_EVERY = 100

local function read_queued(id)
  local job_key = key('job', id)
  local owner, status, order, batch, small, attempts, cells, pieces, created_at = unpack(redis.call('HMGET', job_key,
    'owner', 'status', 'order', 'batch', 'small', 'attempts', 'cells', 'pieces', 'created_at'))
  return status == 'queued' and {
    id = id, key = job_key, owner = owner, status = status, order = order, batch = batch, small = small,
    attempts = attempts, cells = cells, pieces = pieces, created_at = created_at,
  }
end

local function next_single(owner, queue)
  local singles = key('owner', owner, queue)
  for id in first_of, singles do
    local job = read_queued(id)
    if job then return {job} end
    redis.call('ZREM', singles, id)
  end
end

local function next_chunk(batch_id)
  local first_order, chunk, cells = redis.call('HGET', key('batch', batch_id), 'order') or 0, {}, 0
  local ids = redis.call('ZRANGE', BULK_PENDING, first_order, '+inf', 'BYSCORE', 'LIMIT', 0, request.most_jobs)
  for _, id in ipairs(ids) do
    local job = read_queued(id)
    local is_retry = job.attempts ~= '0'
    cells = cells + job.cells
    if job.batch ~= batch_id or (#chunk > 0 and (is_retry or cells > request.most_cells)) then break end
    table.insert(chunk, job)
    if is_retry then break end
  end
  return chunk[1] and chunk
end

-- However much time an account has used, it gets a small job through every so often.
local function out_of_turn()
  for owner, due_at in first_of, key('turns', 'small') do
    if tonumber(due_at) > now then return end
    local jobs = next_single(owner, 'small')
    if jobs then
      redis.call('ZADD', key('turns', 'small'), now + OUT_OF_TURN_EVERY, owner)
      return jobs
    end
    redis.call('ZREM', key('turns', 'small'), owner)
  end
end

local function in_turn()
  for owner in first_of, key('turns') do
    local turns = key('owner', owner, 'turns')
    for queue in first_of, turns do
      local jobs
      if queue == 'small' or queue == 'large' then jobs = next_single(owner, queue) else jobs = next_chunk(queue) end
      if jobs then return jobs end
      redis.call('ZREM', turns, queue)
    end
    redis.call('ZREM', key('turns'), owner)
  end
end

-- What the first release has queued has no turn yet. It gets one when it is the oldest.
local function adopt_oldest()
  for _, pending in ipairs({SINGLES_PENDING, BULK_PENDING}) do
    local id = first_of(pending)
    if id then await_turn(read_queued(id)) end
  end
  write_turns()
end

if not is_anything_queued() then return false end
local jobs = out_of_turn()
if not jobs then
  adopt_oldest()
  jobs = in_turn()
end

local claimed, lease_end = {}, whole(now + request.lease)
for number, job in ipairs(jobs) do
  local attempt = job.attempts + 1
  move(job, 'running', 'token', request.token, 'attempts', whole(attempt), 'started_at', now_text)
  set_score(LEASES, job.id, lease_end)
  claimed[number] = {job.id, redis.call('HGET', job.key, 'problem'), tonumber(job.pieces), attempt, now - job.created_at}
end
return done({jobs[1].owner, queue_of(jobs[1]), claimed})
