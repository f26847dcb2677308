-- Put in front of every script: the keys, and the changes of state. Times are microseconds on Redis's clock.
--
-- Every key starts with "lateless:".
--   job:ID              hash    the record: the FIELDS below
--   problem:ID          string  the problem document, msgpack
--   result:ID           string  the result document, msgpack
--   batch:ID            hash    format, owner, size, keep, once, and the number of its jobs in each state
--   members:ID          list    a batch's jobs, in order
--   todo:ID             list    a batch's jobs that no worker holds yet
--   once:OWNER:DIGEST   hash    an idempotency key: the `id` it made and the request's `fingerprint`
--   index:OWNER:STATE   zset    job -> time of submission, which is unique
--   owners              set     everyone who has an index
--   expiring            zset    "OWNER:STATE:ID" -> the time at which to take it out of its index
--   queue               list    Celery's queue. A message names a job or a batch
--   sent                zset    job or batch -> the ticket of the message that it waits for
--   leases              zset    worker -> the end of its lease
--   held:WORKER         list    the jobs that the worker took with its last message
--   turns               hash    worker -> the number of its last claim
--   clock               hash    submitted (the latest), swept, calm_since, watermark
--   tally               hash    the counters and histograms of /metrics
--   ended               channel ids of jobs and batches that have just ended, with spaces between
--
--   queued -> running -> succeeded | failed | cancelled
--   running -> queued      the worker stopped, or its lease ran out
--   queued -> any end      cancelled, or solved among the quick jobs of a batch

local FORMAT = 1
local MAX_ATTEMPTS = 3
local SECOND = 1000000
local STATES = { 'queued', 'running', 'succeeded', 'failed', 'cancelled' }
local BUCKETS = { 0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 60, 300, 1800, 3600 }
-- Larger results are fetched with GET, which spares Redis two copies.
local INLINE_BYTES = 1000000

-- records.py reads the first SHOWN fields by position.
local FIELDS = {
    'format', 'state', 'name', 'submitted', 'started', 'finished', 'attempts', 'progress', 'error',
    'batch', 'position', 'owner', 'holder', 'cancel', 'keep', 'once', 'warnings',
}
local SHOWN = 11

local call = redis.call
local clock = call('TIME')
local now = clock[1] * SECOND + clock[2]
local tally, ended = {}, {}

local function key(kind, name)
    return name and 'lateless:' .. kind .. ':' .. name or 'lateless:' .. kind
end

local function index(owner, state)
    return key('index', owner .. ':' .. state)
end

local function load_job(id)
    local values = call('HMGET', key('job', id), unpack(FIELDS))
    if not values[1] then return nil end
    local job = { id = id }
    for i, field in ipairs(FIELDS) do job[field] = values[i] end
    return job
end

local function load_own_job(owner, id)
    local job = load_job(id)
    return job and job.owner == owner and job or nil
end

local function is_unfinished(job)
    return job.state == 'queued' or job.state == 'running'
end

-- A job as records.py reads it: the id, the shown fields, then the result or, for a large one, its key.
local function row(job, with_result)
    local values = { job.id }
    for i = 1, SHOWN do values[i + 1] = job[FIELDS[i]] end
    local size = with_result and not is_unfinished(job) and call('STRLEN', key('result', job.id)) or 0
    values[SHOWN + 2] = size > 0 and size <= INLINE_BYTES and call('GET', key('result', job.id))
    values[SHOWN + 3] = size > INLINE_BYTES and key('result', job.id)
    return values, size
end

local function live_workers()
    return call('ZCOUNT', key('leases'), now, '+inf')
end

local function count(name, amount)
    tally[name] = (tally[name] or 0) + (amount or 1)
end

local function observe(histogram, micros)
    local bucket = 1
    while BUCKETS[bucket] and micros > BUCKETS[bucket] * SECOND do bucket = bucket + 1 end
    count(histogram .. ':' .. (BUCKETS[bucket] or 'inf'))
    count(histogram .. ':sum', math.max(micros, 0))
end

-- A script that changes jobs returns through this.
local function commit(answer)
    for name, amount in pairs(tally) do call('HINCRBY', key('tally'), name, amount) end
    if #ended > 0 then call('PUBLISH', key('ended'), table.concat(ended, ' ')) end
    return answer
end

-- Publishes a Celery message (protocol 2) whose task id is the job or batch. Doing so here makes
-- storing and publishing one step. The body is msgpack for "no arguments". Tickets rise from the front
-- of the queue to its back, which lets sweep.lua see that a message is gone.
local function send(name, ticket, to_front)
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
    call('ZADD', key('sent'), ticket, name)
end

local function close_batch(id)
    local keep, once = unpack(call('HMGET', key('batch', id), 'keep', 'once'))
    call('PEXPIRE', key('batch', id), keep)
    call('PEXPIRE', key('members', id), keep)
    if once then call('PEXPIRE', key('once', once), keep) end
    call('DEL', key('todo', id))
    call('ZREM', key('sent'), id)
    ended[#ended + 1] = id
end

-- Moves a job between the indexes and its batch's counts. Without a state it leaves them.
local function move(job, state)
    local was_unfinished = is_unfinished(job)
    call('ZREM', index(job.owner, job.state), job.id)
    if state then call('ZADD', index(job.owner, state), job.submitted, job.id) end
    local batch = job.batch and key('batch', job.batch)
    if batch and (was_unfinished or call('EXISTS', batch) == 1) then
        local left = call('HINCRBY', batch, job.state, -1)
        if state then call('HINCRBY', batch, state, 1) end
        if was_unfinished and left == 0 then
            local open = call('HMGET', batch, 'queued', 'running')
            if open[1] + open[2] == 0 then close_batch(job.batch) end
        end
    end
    job.state = state
end

local function start(job, started)
    job.started, job.attempts = math.max(started, job.submitted), job.attempts + 1
    if job.attempts == 1 then observe('wait', job.started - job.submitted) end
    move(job, 'running')
    call('HSET', key('job', job.id), 'state', 'running', 'started', job.started, 'attempts', job.attempts)
end

-- The only way into a final state. Further arguments are fields and values for the record.
local function finish(job, state, ...)
    local record = key('job', job.id)
    move(job, state)
    call('HSET', record, 'state', state, 'finished', math.max(now, job.submitted), ...)
    if job.holder then call('HDEL', record, 'holder') else call('ZREM', key('sent'), job.id) end
    call('PEXPIRE', record, job.keep)
    call('PEXPIRE', key('problem', job.id), job.keep)
    if job.once then call('PEXPIRE', key('once', job.once), job.keep) end
    call('ZADD', key('expiring'), now + job.keep * 1000, job.owner .. ':' .. state .. ':' .. job.id)
    count('ended:' .. state)
    ended[#ended + 1] = job.id
end

local function cancel(job)
    if job.state == 'queued' then
        finish(job, 'cancelled')
    elseif job.state == 'running' then
        -- Its worker sees this in report.lua and ends the job with the best schedule so far.
        call('HSET', key('job', job.id), 'cancel', 1)
    end
end

-- Takes a job from its worker. `loss` says how the worker was lost; without it no attempt is used up.
local function take_back(job, loss)
    local record = key('job', job.id)
    if job.cancel then return finish(job, 'cancelled') end
    if job.state == 'running' then
        if loss and tonumber(job.attempts) >= MAX_ATTEMPTS then
            local detail = 'The job lost its worker in each of %d attempts. The last worker %s.'
            local reason = { code = 'worker_lost', detail = detail:format(MAX_ATTEMPTS, loss) }
            return finish(job, 'failed', 'error', cmsgpack.pack(reason))
        end
        count(loss and 'retries' or 'handed_back')
        move(job, 'queued')
        call('HSET', record, 'state', 'queued', 'attempts', job.attempts - (loss and 0 or 1))
        call('HDEL', record, 'started', 'progress')
    elseif not loss then
        call('HDEL', record, 'holder')
        call('LPUSH', key('todo', job.batch), job.id)
        if not call('ZSCORE', key('sent'), job.batch) then send(job.batch, now) end
        return
    end
    -- With a message of its own, a job that kills workers takes no others with it.
    call('HDEL', record, 'holder')
    send(job.id, tonumber(job.submitted), true)
end

-- Takes back all that a worker holds, except the jobs in `spared`. Returns their ids.
local function release(worker, loss, spared)
    local held, taken = call('LRANGE', key('held', worker), 0, -1), {}
    for i = #held, 1, -1 do
        local job = not (spared and spared[held[i]]) and load_job(held[i])
        if job and job.holder == worker then
            take_back(job, loss)
            taken[#taken + 1] = job.id
        end
    end
    if #held > 0 then call('DEL', key('held', worker)) end
    return taken
end

local function retire(worker, loss)
    call('ZREM', key('leases'), worker)
    call('HDEL', key('turns'), worker)
    return release(worker, loss)
end
