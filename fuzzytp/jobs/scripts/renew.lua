#!lua flags=allow-oom
-- Extends the leases that the token still holds. Returns the jobs that it has lost.
local lost = {}
for _, id in ipairs(request.ids) do
  if redis.call('HGET', key('job', id), 'token') == request.token then
    redis.call('ZADD', LEASES, now + request.lease, id)
    if id == request.current then
      redis.call('HSET', key('job', id), 'progress', request.progress, 'stage', request.stage)
    end
  else
    table.insert(lost, id)
  end
end
charge_time(request.used)
return lost
