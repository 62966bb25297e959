#!lua flags=allow-oom
-- The webhooks that are due. Each is put off by a lease, so it is sent again if its sender dies.
local names = redis.call('ZRANGE', key('webhooks'), 0, now, 'BYSCORE', 'LIMIT', 0, request.most)
for _, name in ipairs(names) do redis.call('ZADD', key('webhooks'), now + request.lease, name) end
return names
