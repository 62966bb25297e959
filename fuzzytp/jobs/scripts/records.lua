#!lua flags=no-writes
-- The records with the given ids; or one page of an owner's index, newest first. Never another owner's.
-- Returns the JSON of each, and the cursor of the next page.
local ids, cursor = request.ids, false
if not ids then
  local page = redis.call('ZRANGE', key('owner', request.owner, request.index), request.before, 0,
    'BYSCORE', 'REV', 'LIMIT', 0, request.limit + 1)
  ids = {unpack(page, 1, math.min(#page, request.limit))}
  if #page > #ids then cursor = redis.call('ZSCORE', key('owner', request.owner, request.index), ids[#ids]) end
end

local records = {}
for _, id in ipairs(ids) do
  local record = read(request.kind, id, unpack(request.fields))
  if record and record.owner == (request.owner or record.owner) then
    if record.batch then record.expires_at = redis.call('HGET', key('batch', record.batch), 'expires_at') or nil end
    record.webhook_due = record.callback_url and redis.call('ZSCORE', key('webhooks'), request.kind .. ':' .. id) or nil
    table.insert(records, cjson.encode(record))
  end
end
return {records, cursor}
