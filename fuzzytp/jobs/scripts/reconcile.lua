#!lua flags=allow-oom
-- Takes back expired leases, and notes that a worker is consuming, if the request names one.
-- Returns how many jobs wait, how many messages do, and the jobs that were requeued and that failed.
local STRIDE, OUTAGE, GRACE = 2000, 3000, 2000
if request.worker then redis.call('ZADD', key('workers'), now, request.worker) end
redis.call('ZREMRANGEBYSCORE', key('workers'), 0, now - 60000)

-- After a gap, Redis itself may have been away. Living workers then get a moment to renew their leases.
local last_run, lenient_until = unpack(redis.call('HMGET', key('clock'), 'reconciled', 'lenient_until'))
if now - (last_run or 0) > OUTAGE and (lenient_until or 0) + 0 <= (last_run or 0) + 0 then
  lenient_until = now + GRACE
end
redis.call('HSET', key('clock'), 'reconciled', now, 'lenient_until', lenient_until or 0)

local requeued, failed = {}, {}
for _, id in ipairs(now >= (lenient_until or 0) + 0 and due('leases', STRIDE) or {}) do
  local job = read_job(id)
  if tonumber(job.attempts) < request.most_attempts then
    requeue(job)
    count('retries')
    table.insert(requeued, id)
  else
    end_job(job, 'failed', 'worker_lost', {'error', request.error})
    table.insert(failed, id)
  end
end

write_indexes()
local waiting = redis.call('ZCARD', SINGLES_PENDING) + redis.call('ZCARD', BULK_PENDING)
if waiting + #failed == 0 and redis.call('EXISTS', LEASES) == 0 then
  redis.call('HDEL', key('metrics'), 'reserved')  -- the first release ends jobs without giving their room back
end
return done({waiting, redis.call('LLEN', key('wake')), requeued, failed})
