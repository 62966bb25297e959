-- A call costs Redis more than the data that it carries. So a script gathers its changes to the indexes of
-- jobs, and `write_indexes` makes one call for each. Until then the indexes read as they did before.
local MOST_AT_ONCE = 1000
local placings, owner_indexes = {}, {}

local function owner_index(owner, name)
  local indexes = owner_indexes[owner] or {}
  owner_indexes[owner], indexes[name] = indexes, indexes[name] or key('owner', owner, name)
  return indexes[name]
end

local function write_index(index)
  local changes = placings[index]
  placings[index] = nil
  redis.call(changes.command, index, unpack(changes))
end

-- Puts a job in a sorted set; or takes it out, if there is no score.
local function set_score(index, id, score)
  local command, changes = score and 'ZADD' or 'ZREM', placings[index]
  if changes and (changes.command ~= command or #changes >= MOST_AT_ONCE) then write_index(index) end
  changes = placings[index] or {command = command}
  placings[index] = changes
  if score then changes[#changes + 1] = score end
  changes[#changes + 1] = id
end

local function write_indexes()
  for index in pairs(placings) do write_index(index) end
end
