#!lua
-- Stores one job or a batch, and publishes its message. Of all scripts only this one is refused by a
-- full Redis, so accepted jobs still run and end there.
-- Returns {'stored', time}, {'repeated', id}, {'conflict'} or {'too_many', unfinished}, then the live workers.
local owner, batch, keep, max_unfinished, digest, fingerprint = unpack(ARGV, 1, 6)
local FIRST, STRIDE = 7, 4 -- then for each job: id, name, problem, warnings
local size = (#ARGV - FIRST + 1) / STRIDE
local is_batch = batch ~= ''
local name = is_batch and batch or ARGV[FIRST]
local once = digest ~= '' and owner .. ':' .. digest

if once then
    local id, first_fingerprint = unpack(call('HMGET', key('once', once), 'id', 'fingerprint'))
    if id then return { first_fingerprint == fingerprint and 'repeated' or 'conflict', id, 0 } end
end
local unfinished = call('ZCARD', index(owner, 'queued')) + call('ZCARD', index(owner, 'running'))
if unfinished + size > tonumber(max_unfinished) then return { 'too_many', unfinished, 0 } end

local submitted = math.max(now, (call('HGET', key('clock'), 'submitted') or 0) + 1)
call('HSET', key('clock'), 'submitted', submitted + size - 1)
for position = 0, size - 1 do
    local at = FIRST + position * STRIDE
    local id, label, problem, warnings = unpack(ARGV, at, at + STRIDE - 1)
    local record = key('job', id)
    call('HSET', record, 'format', FORMAT, 'owner', owner, 'state', 'queued', 'attempts', 0, 'keep', keep,
        'submitted', submitted + position, unpack(is_batch and { 'batch', batch, 'position', position } or {}))
    if label ~= '' then call('HSET', record, 'name', label) end
    if warnings ~= '' then call('HSET', record, 'warnings', warnings) end
    call('SET', key('problem', id), problem)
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
send(name, now)
count('submitted', size)
return commit({ 'stored', submitted, live_workers() })
