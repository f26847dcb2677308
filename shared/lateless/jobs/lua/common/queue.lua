-- Celery's queue, and the line of each owner beside it.

-- Publishes a Celery message (protocol 2) whose task id is the job or batch. Doing so here makes
-- storing and publishing one step. The body is msgpack for "no arguments". Tickets rise from the front
-- of the queue to its back, which lets sweep.lua see that a message is gone.
local function publish(name, ticket, to_front)
    local message = cjson.encode({
        body = 'k5CAgA==',
        ['content-type'] = 'application/x-msgpack',
        ['content-encoding'] = 'binary',
        headers = { lang = 'py', task = 'lateless.run', id = name, ticket = string.format('%d', ticket) },
        properties = {
            body_encoding = 'base64',
            correlation_id = name,
            delivery_tag = string.format('%s-%d', name, now),
            delivery_info = { exchange = '', routing_key = key('queue') },
        },
    })
    call(to_front and 'RPUSH' or 'LPUSH', key('queue'), message)
end

local function front_ticket()
    local first = call('LINDEX', key('queue'), -1)
    return first and tonumber(first:match('"ticket": ?"(%d+)"') or 0) or now
end

local function last_served(owner)
    return tonumber(call('HGET', key('served'), owner) or 0)
end

local function send(owner, name, ticket, to_front)
    publish(name, ticket, to_front)
    call('ZADD', key('sent'), ticket, name)
    call('ZADD', key('line', owner), ticket, name)
    call('ZADD', key('waiting'), last_served(owner), owner)
end

-- The message stays in the queue, and does nothing when it is delivered.
local function withdraw(owner, name)
    call('ZREM', key('sent'), name)
    local line = key('line', owner)
    if call('ZREM', line, name) == 1 and call('EXISTS', line) == 0 then call('ZREM', key('waiting'), owner) end
end
