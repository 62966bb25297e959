#!lua flags=no-writes
-- The state of the whole queue, and the counters.
local ALIVE_FOR = 5000
local oldest = now
for _, queue in ipairs({SINGLES_PENDING, BULK_PENDING}) do
  local _, order = first_of(queue)
  if order then oldest = math.min(oldest, order / 1000) end
end
local largest_account = redis.call('ZRANGE', key('usage'), -1, -1, 'WITHSCORES')[2]
local used, reserved, ceiling = store_bytes()
return {
  redis.call('ZCARD', SINGLES_PENDING),
  redis.call('ZCARD', BULK_PENDING),
  redis.call('ZCARD', LEASES),
  redis.call('ZCARD', key('webhooks')),
  redis.call('ZCOUNT', key('workers'), now - ALIVE_FOR, '+inf'),
  now - oldest,
  {used, reserved, ceiling, tonumber(largest_account) or 0, store_refusal(4 * RECORD_BYTES) and 1 or 0},
  redis.call('HGETALL', key('metrics')),
}
