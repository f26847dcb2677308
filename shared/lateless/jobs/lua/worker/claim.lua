#!lua flags=allow-oom
-- Gives a worker the job that a message names, or the next few jobs of a batch. If another owner has
-- gone longer without a worker, it gives theirs instead, and puts the message back.
-- One job is started at once. Several are only reserved: they stay queued until settle.lua hears of them.
-- Returns {id, format, attempt, problem, warnings, checkpoint, saved} for each; none if the message
-- came twice or too late.
local worker, turn, name = ARGV[1], tonumber(ARGV[2]), ARGV[3]
local lease, max_jobs, max_bytes = tonumber(ARGV[4]), tonumber(ARGV[5]), tonumber(ARGV[6])

-- A claim that timed out may still arrive after its repeat.
if turn <= tonumber(call('HGET', key('turns'), worker) or 0) then return {} end
call('HSET', key('turns'), worker, turn)
call('ZADD', key('leases'), now + lease, worker)
-- The worker holds something here only if the answer to its last claim never reached it.
release(worker)

local owner = call('HGET', key('job', name), 'owner') or call('HGET', key('batch', name), 'owner')
if not owner then
    call('ZREM', key('sent'), name)
    return commit({})
end

-- The owner who has gone longest without a worker and the head of their line, unless that is `owner`.
local function more_deserving()
    while true do
        local other, served = unpack(call('ZRANGE', key('waiting'), 0, 0, 'WITHSCORES'))
        if not other or other == owner or tonumber(served) >= last_served(owner) then return nil end
        local head = call('ZRANGE', key('line', other), 0, 0)[1]
        if head and call('ZSCORE', key('sent'), head) then return other, head end
        if head then withdraw(other, head) else call('ZREM', key('waiting'), other) end
    end
end

local ticket = call('ZSCORE', key('sent'), name)
if ticket then
    local other, head = more_deserving()
    if other then
        publish(name, math.min(ticket, front_ticket()), true)
        owner, name = other, head
    end
end
withdraw(owner, name)

local function load_free_job(id)
    local job = load_job(id)
    return job and job.state == 'queued' and not job.holder and job or nil
end

local function next_of_batch()
    local todo, jobs, bytes = key('todo', name), {}, 0
    while #jobs < max_jobs do
        local id = call('LPOP', todo)
        if not id then return jobs end
        bytes = bytes + size_of(key('problem', id))
        if #jobs > 0 and bytes > max_bytes then
            call('LPUSH', todo, id)
            break
        end
        jobs[#jobs + 1] = load_free_job(id)
    end
    -- The rest goes to the back of the queue: to the next free worker, and after the owner's other jobs.
    if call('EXISTS', todo) == 1 then send(owner, name, now) end
    return jobs
end

local single = load_free_job(name)
local jobs, claims = single and { single } or next_of_batch(), {}
for i, job in ipairs(jobs) do
    call('HSET', key('job', job.id), 'holder', worker)
    call('RPUSH', key('held', worker), job.id)
    local problem = value_of(key('problem', job.id), PIECE_BYTES)
    local checkpoint = job.saved and value_of(key('checkpoint', job.id), PIECE_BYTES)
    claims[i] = { job.id, job.format, job.attempts + 1, problem, job.warnings, checkpoint, job.saved }
end
if #jobs > 0 then
    call('HSET', key('served'), owner, now)
    call('ZADD', key('waiting'), 'XX', now, owner)
end
if #jobs == 1 then start(jobs[1], now) end
return commit(claims)
