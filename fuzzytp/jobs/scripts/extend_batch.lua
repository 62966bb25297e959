#!lua
-- Stores the next problems of a batch. The first call opens it and the last seals it, which accepts it.
-- Until then a sweep is due, so that a batch whose API died is removed.
local batch_key, ABANDONED_AFTER = key('batch', request.id), 60000
local earlier = replayed()
if earlier then return earlier end
if not has_room(request.total - request.offset) then return {'queue_full'} end

if request.offset == 0 and redis.call('EXISTS', batch_key) == 0 then
  redis.call('HSET', batch_key, 'format', FORMAT, 'owner', request.owner, 'state', 'open', 'created_at', now,
    'total', request.total, 'queued', 0, 'running', 0, given(request, 'name', 'callback_url'))
end
local is_open = redis.call('HGET', batch_key, 'state') == 'open'
if not is_open or redis.call('LLEN', key('batch', request.id, 'items')) ~= request.offset then
  return {'interrupted'}
end
redis.call('ZADD', key('sweeps'), now + ABANDONED_AFTER, request.id)
for _, item in ipairs(request.items) do
  if item.id and not has_its_pieces(item) then return {'interrupted'} end
end

local first_order, entries = take_orders(#request.items), {}
for position, item in ipairs(request.items) do
  entries[position] = item.id or ARGV[1 + position]
  if item.id then
    item.batch, item.index = request.id, request.offset + position - 1
    create_job(item, first_order + position - 1, ARGV[1 + position])
  else
    count_in_batch(request.id, 'rejected', 1)
    count('rejected')
  end
end
redis.call('RPUSH', key('batch', request.id, 'items'), unpack(entries))

if request.offset + #entries == request.total then
  redis.call('HSET', batch_key, 'state', 'sealed', given(request, 'once'))
  redis.call('ZADD', key('owner', request.owner, 'batches'), first_order, request.id)
  redis.call('ZREM', key('sweeps'), request.id)
  remember(request.id)
end
return done({'stored', request.id, redis.call('LLEN', key('wake'))})
