#!lua
-- Stores one job and queues it. Refused whole when Redis is out of memory.
local earlier = replayed()
if earlier then return earlier end
local job = request.job
if redis.call('EXISTS', key('job', job.id)) == 0 then
  if not has_room(1) then return {'queue_full'} end
  if not has_its_pieces(job) then return {'interrupted'} end
  job.once = request.once
  create_job(job, take_orders(1), ARGV[2])
  remember(job.id)
end
return done({'stored', job.id, redis.call('LLEN', key('wake'))})
