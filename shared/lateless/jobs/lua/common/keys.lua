-- The files of this folder are put in front of every script. Times are microseconds on Redis's clock.
--
-- Every key starts with "lateless:".
--   job:ID              hash    the record: the FIELDS below
--   problem:ID          value   the problem document, msgpack. A value is a string or a list: see values.lua
--   result:ID           value   the result document, msgpack
--   checkpoint:ID       value   the best schedule and bound of a job that has no result
--   staged:TOKEN        value   a large value on its way in
--   batch:ID            hash    format, owner, size, keep, once, and the number of its jobs in each state
--   members:ID          list    a batch's jobs, in order
--   todo:ID             list    a batch's jobs that no worker holds yet
--   once:OWNER:DIGEST   hash    an idempotency key: the `id` it made and the request's `fingerprint`
--   index:OWNER:STATE   zset    job -> time of submission, which is unique
--   owners              set     everyone who has an index
--   expiring            zset    "OWNER:STATE:ID" -> the time at which to take it out of its index
--   charges             hash    job -> "BYTES:OWNER", what it counts towards its owner's quota
--   stored              hash    owner -> the sum of those bytes
--   queue               list    Celery's queue. A message names a job or a batch
--   sent                zset    job or batch -> the ticket of the message that it waits for
--   line:OWNER          zset    the owner's part of `sent`
--   served              hash    owner -> when a worker last took something of theirs
--   waiting             zset    the same, for the owners who have a line
--   stopping            zset    running job -> when it was cancelled
--   leases              zset    worker -> the end of its lease
--   held:WORKER         list    the jobs that the worker took with its last message
--   turns               hash    worker -> the number of its last claim
--   clock               hash    submitted (the latest), swept, calm_since, watermark, probed, confirmed
--   tally               hash    the counters and histograms of /metrics
--   ended               channel ids of jobs and batches that have just ended, with spaces between
--
-- Version 0.1 writes the same format, but knows no checkpoints, charges or lines. So any of those may
-- be missing, or be left over from a job that is gone.

local FORMAT = 1
local SECOND = 1000000
local STATES = { 'queued', 'running', 'succeeded', 'failed', 'cancelled' }
local BUCKETS = { 0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 60, 300, 1800, 3600 }

-- records.py reads the first SHOWN fields by position. `saved` is the progress as of the checkpoint.
local FIELDS = {
    'format', 'state', 'name', 'submitted', 'started', 'finished', 'attempts', 'progress', 'error',
    'batch', 'position', 'owner', 'holder', 'cancel', 'keep', 'once', 'warnings', 'saved',
}
local SHOWN = 11

local call = redis.call
local clock = call('TIME')
local now = clock[1] * SECOND + clock[2]
local tally, ended, charged = {}, {}, {}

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

local function earlier_request(once, fingerprint)
    local id, first_fingerprint = unpack(call('HMGET', key('once', once), 'id', 'fingerprint'))
    return id and { first_fingerprint == fingerprint and 'repeated' or 'conflict', id }
end

local function is_unfinished(job)
    return job.state == 'queued' or job.state == 'running'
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
    for owner, bytes in pairs(charged) do
        if call('HINCRBY', key('stored'), owner, bytes) <= 0 then call('HDEL', key('stored'), owner) end
    end
    -- A user who may not publish must still get the answer. Gateways then poll.
    if #ended > 0 then redis.pcall('PUBLISH', key('ended'), table.concat(ended, ' ')) end
    return answer
end
