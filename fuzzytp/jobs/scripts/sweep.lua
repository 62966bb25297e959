#!lua flags=allow-oom
-- Cancels or removes the next jobs of a batch: the one named, or else any whose sweep is due.
-- Returns 1 while there may be more to do.
local STRIDE = 500
local id = request.id or redis.call('ZRANGE', key('sweeps'), 0, now, 'BYSCORE', 'LIMIT', 0, 1)[1]
if not id or not redis.call('ZSCORE', key('sweeps'), id) then return 0 end
local batch, items_key = read_batch(id), key('batch', id, 'items')
if batch.state == 'open' then
  if request.id then return 0 end
  start_sweep(batch, 'deleted')
  return 1
end

local items = redis.call('LRANGE', items_key, batch.swept, batch.swept + STRIDE - 1)
for _, item in ipairs(items) do
  local job = string.sub(item, 1, 1) ~= '{' and read_job(item)
  if job and batch.state == 'deleted' then
    remove_job(job)
  elseif job and is_unfinished(job) then
    end_job(job, 'cancelled')
  end
end
redis.call('HINCRBY', batch.key, 'swept', #items)
if #items < STRIDE then
  redis.call('ZREM', key('sweeps'), id)
  if batch.state == 'deleted' then redis.call('DEL', batch.key, items_key) end
end
return done(1)
