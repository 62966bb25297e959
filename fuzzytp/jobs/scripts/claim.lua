#!lua flags=allow-oom
-- Leases the oldest single job or, with none waiting, a chunk of batch jobs.
-- A job that has been tried before goes alone, so that one which kills its worker takes no others along.
local ids = redis.call('ZRANGE', key('pending'), 0, 0)
if #ids == 0 then ids = redis.call('ZRANGE', key('pending', 'bulk'), 0, request.most_jobs - 1) end

local claimed, cells = {}, 0
for _, id in ipairs(ids) do
  local job = read_job(id)
  local is_retry = job.attempts ~= '0'
  cells = cells + job.cells
  if #claimed > 0 and (is_retry or cells > request.most_cells) then break end
  move(job, 'running', 'token', request.token, 'attempts', job.attempts + 1, 'started_at', now)
  redis.call('ZADD', key('leases'), now + request.lease, id)
  local stored = redis.call('HMGET', job.key, 'problem', 'pieces', 'created_at')
  table.insert(claimed, {id, stored[1], tonumber(stored[2]), now - stored[3]})
  if is_retry then break end
end
return done(claimed)
