#!lua flags=allow-oom
-- Ends jobs, and hands back others, but only those that the token still holds: a job has one result at most.
-- Returns the jobs that it ended.
local ended, blob = {}, 2
for _, result in ipairs(request.results) do
  local job = read_job(result.id)
  local is_held = job and job.token == request.token
  for _, name in ipairs(result.blobs) do
    if is_held then redis.call('HSET', job.key, name, ARGV[blob]) end
    blob = blob + 1
  end
  if is_held then
    end_job(job, result.status, result.outcome)
    table.insert(ended, job.id)
  end
end

for _, id in ipairs(request.handed_back) do
  local job = read_job(id)
  if job and job.token == request.token then
    requeue(job)
    redis.call('HSET', job.key, 'attempts', job.attempts - 1)
  end
end

if #ended > 0 then
  for name, amount in pairs(request.timings) do count(name, amount) end
end
return done(ended)
