-- Problems, results and checkpoints, and what they count towards a quota. values.py is the other side.
--
-- A value is a string. One that is longer than the server lets a string be is a list of pieces.

local PIECE_BYTES = 512 * 1024
-- No msgpack starts with this byte. Such an argument is "TOKEN:SIZE" of a staged value.
local STAGED = 0xc1
-- What a job's record, indexes and keys take in Redis, about.
local RECORD_BYTES = 1200

local function size_of(name)
    local size = redis.pcall('STRLEN', name)
    if type(size) == 'number' then return size end
    return (call('LLEN', name) - 1) * PIECE_BYTES + #call('LINDEX', name, -1)
end

-- The value if it has up to `most` bytes, else {key, size}: fetching it spares Redis two copies.
local function value_of(name, most, size)
    size = size or size_of(name)
    return size > 0 and (size <= most and call('GET', name) or { name, size })
end

local function staged(argument)
    if argument:byte() ~= STAGED then return nil end
    local token, size = argument:match('^.(.*):(%d+)$')
    return key('staged', token), tonumber(size)
end

-- A failover may have taken pieces away. Scripts cannot be undone, so they ask before they write.
local function is_whole(argument)
    local name, size = staged(argument)
    return not name or size_of(name) == size
end

local function incomplete()
    return redis.error_reply('INCOMPLETE A staged value has lost pieces')
end

local function put(name, argument)
    local source = staged(argument)
    if not source then return call('SET', name, argument) end
    call('RENAME', source, name)
    call('PERSIST', name)
end

local function charge(id, owner, bytes)
    call('HSET', key('charges'), id, string.format('%d:%s', bytes, owner))
    charged[owner] = (charged[owner] or 0) + bytes
end

-- Returns whether there was a charge, which the caller replaces or deletes.
local function refund(id)
    local bytes, owner = (call('HGET', key('charges'), id) or ''):match('^(%d+):(.*)$')
    if bytes then charged[owner] = (charged[owner] or 0) - bytes end
    return bytes ~= nil
end

local function forget_values(id)
    if refund(id) then call('HDEL', key('charges'), id) end
    call('UNLINK', key('problem', id), key('result', id), key('checkpoint', id))
end

-- A job as records.py reads it: the id, the shown fields, its result, and whether it has a checkpoint.
local function row(job, result)
    local values = { job.id }
    for i = 1, SHOWN do values[i + 1] = job[FIELDS[i]] end
    values[SHOWN + 2], values[SHOWN + 3] = result or false, job.saved and 1 or 0
    return values
end
