#!lua
-- Stores one job or a batch, and publishes its message. Of all scripts only this one is refused by a
-- full Redis, so accepted jobs still run and end there. Without the jobs, it only says if it would.
-- Returns {'stored', time, live workers}, {'welcome'}, {'repeated', id}, {'conflict'},
-- {'too_many', unfinished} or {'too_much', stored bytes, new bytes, quota}.
local owner, batch, keep, max_unfinished, quota, digest, fingerprint = unpack(ARGV, 1, 7)
local size = tonumber(ARGV[8])
local bytes = ARGV[9] + size * RECORD_BYTES
local FIRST, STRIDE = 10, 5 -- then for each job: id, name, problem, warnings, bytes with its result
local is_batch = batch ~= ''
local name = is_batch and batch or ARGV[FIRST]
local once = digest ~= '' and owner .. ':' .. digest

-- `quota` is a number, empty for none, or this: half of what the others leave.
-- However many owners take theirs, some room is left for the next.
local function fair_share(stored)
    local info = redis.pcall('INFO', 'memory')
    local function figure(field) return type(info) == 'string' and tonumber(info:match(field .. ':(%d+)')) or 0 end
    local capacity = figure('maxmemory') > 0 and figure('maxmemory') or figure('total_system_memory')
    return capacity > 0 and math.max(capacity - figure('used_memory') + stored, 0) / 2 or math.huge
end

local earlier = once and earlier_request(once, fingerprint)
if earlier then return earlier end
local unfinished = call('ZCARD', index(owner, 'queued')) + call('ZCARD', index(owner, 'running'))
if unfinished + size > tonumber(max_unfinished) then return { 'too_many', unfinished } end
if quota ~= '' then
    local stored = tonumber(call('HGET', key('stored'), owner) or 0)
    local most = tonumber(quota) or fair_share(stored)
    if stored + bytes > most then return { 'too_much', stored, bytes, most } end
end
if #ARGV < FIRST then return { 'welcome' } end
for at = FIRST, #ARGV, STRIDE do
    if not is_whole(ARGV[at + 2]) then return incomplete() end
end

local submitted = math.max(now, (call('HGET', key('clock'), 'submitted') or 0) + 1)
call('HSET', key('clock'), 'submitted', submitted + size - 1)
for position = 0, size - 1 do
    local at = FIRST + position * STRIDE
    local id, label, problem, warnings, expected = unpack(ARGV, at, at + STRIDE - 1)
    local record = key('job', id)
    call('HSET', record, 'format', FORMAT, 'owner', owner, 'state', 'queued', 'attempts', 0, 'keep', keep,
        'submitted', submitted + position, unpack(is_batch and { 'batch', batch, 'position', position } or {}))
    if label ~= '' then call('HSET', record, 'name', label) end
    if warnings ~= '' then call('HSET', record, 'warnings', warnings) end
    put(key('problem', id), problem)
    charge(id, owner, expected + RECORD_BYTES)
    call('ZADD', index(owner, 'queued'), submitted + position, id)
    if is_batch then
        call('RPUSH', key('members', batch), id)
        call('RPUSH', key('todo', batch), id)
    end
end
if is_batch then
    call('HSET', key('batch', batch), 'format', FORMAT, 'owner', owner, 'keep', keep, 'size', size,
        'queued', size, 'running', 0, 'succeeded', 0, 'failed', 0, 'cancelled', 0)
end
if once then
    call('HSET', key('once', once), 'id', name, 'fingerprint', fingerprint)
    call('HSET', key(is_batch and 'batch' or 'job', name), 'once', once)
end
call('SADD', key('owners'), owner)
send(owner, name, now)
count('submitted', size)
return commit({ 'stored', submitted, live_workers() })
