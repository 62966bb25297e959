#!lua flags=allow-oom
-- Takes back expired leases, removes what has expired, and notes that a worker is consuming.
-- Returns how many jobs wait, how many messages do, and the jobs that were requeued and that failed.
local STRIDE, OUTAGE, GRACE = 2000, 3000, 2000
redis.call('ZADD', key('workers'), now, request.worker)
redis.call('ZREMRANGEBYSCORE', key('workers'), 0, now - 60000)

-- After a gap, Redis itself may have been away. Living workers then get a moment to renew their leases.
local last_run, lenient_until = unpack(redis.call('HMGET', key('clock'), 'reconciled', 'lenient_until'))
if now - (last_run or 0) > OUTAGE and (lenient_until or 0) + 0 <= (last_run or 0) + 0 then
  lenient_until = now + GRACE
end
redis.call('HSET', key('clock'), 'reconciled', now, 'lenient_until', lenient_until or 0)

local function due(name)
  return redis.call('ZRANGE', key(name), 0, now, 'BYSCORE', 'LIMIT', 0, STRIDE)
end

local requeued, failed = {}, {}
for _, id in ipairs(now >= (lenient_until or 0) + 0 and due('leases') or {}) do
  local job = read_job(id)
  if tonumber(job.attempts) < request.most_attempts then
    requeue(job)
    count('retries')
    table.insert(requeued, id)
  else
    redis.call('HSET', job.key, 'error', request.error)
    end_job(job, 'failed', 'worker_lost')
    table.insert(failed, id)
  end
end

for _, name in ipairs(due('expiry')) do
  local kind, id = string.match(name, '(%a+):(%w+)')
  if kind == 'job' then remove_job(read_job(id)) else start_sweep(read_batch(id), 'deleted') end
end

local waiting = redis.call('ZCARD', key('pending')) + redis.call('ZCARD', key('pending', 'bulk'))
return done({waiting, redis.call('LLEN', key('wake')), requeued, failed})
