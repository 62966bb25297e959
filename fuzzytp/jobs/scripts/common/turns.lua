-- Whose turn it is. Workers are shared between accounts, and then between the queues of one account, by the
-- time that each has used. An account has a queue for each batch, and two for its single jobs: small and large.
--
--   turns, owner:NAME:turns   accounts, and the queues of one, by the milliseconds that they have used
--   turns:small               accounts, by when a small job of theirs may next go out of turn
--   owner:NAME:small, :large  sorted by order: queued singles. A batch's queue is a range of pending:bulk
--
-- An entry stays until it comes first and has nothing queued, so time used is not forgotten between two jobs.
local newly_queued, has_dequeued = {}, false

local function queue_of(job)
  return job.batch or job.small and 'small' or 'large'
end

local function is_anything_queued()
  return redis.call('EXISTS', SINGLES_PENDING, BULK_PENDING) > 0
end

-- A newcomer starts just behind whoever is first: time spent idle is not saved up.
local function join(turns, member)
  if not redis.call('ZSCORE', turns, member) then
    local _, least = first_of(turns)
    redis.call('ZADD', turns, (least or 0) + 1, member)
  end
end

local function join_turns(owner, queue)
  join(key('turns'), owner)
  join(key('owner', owner, 'turns'), queue)
end

local function await_turn(job)
  if not job.batch then redis.call('ZADD', key('owner', job.owner, queue_of(job)), job.order, job.id) end
  newly_queued[job.batch or job.id] = job
end

local function enqueue(job)
  set_score(job.batch and BULK_PENDING or SINGLES_PENDING, job.id, job.order)
  await_turn(job)
end

local function dequeue(job)
  set_score(job.batch and BULK_PENDING or SINGLES_PENDING, job.id)
  if not job.batch then redis.call('ZREM', key('owner', job.owner, queue_of(job)), job.id) end
  has_dequeued = true
end

-- Time counts only while something waits.
local function charge_time(used)
  write_indexes()
  if used and is_anything_queued() then
    join_turns(used.owner, used.queue)
    redis.call('ZINCRBY', key('turns'), used.ms, used.owner)
    redis.call('ZINCRBY', key('owner', used.owner, 'turns'), used.ms, used.queue)
  end
end

local function write_turns()
  for _, job in pairs(newly_queued) do
    join_turns(job.owner, queue_of(job))
    if job.small then redis.call('ZADD', key('turns', 'small'), 'NX', now, job.owner) end
  end
  if has_dequeued and not is_anything_queued() then
    for _, owner in ipairs(redis.call('ZRANGE', key('turns'), 0, -1)) do
      redis.call('DEL', key('owner', owner, 'turns'), key('owner', owner, 'small'), key('owner', owner, 'large'))
    end
    redis.call('DEL', key('turns'), key('turns', 'small'))
  end
  newly_queued, has_dequeued = {}, false
end
