#!lua flags=allow-oom
-- Gives a worker the job that a message names, or the next few jobs of a batch.
-- One job is started at once. Several are only reserved: they stay queued until settle.lua hears of them.
-- Returns {id, format, attempt, problem, warnings} for each; none if the message came twice or too late.
local worker, turn, name = ARGV[1], tonumber(ARGV[2]), ARGV[3]
local lease, max_jobs, max_bytes = tonumber(ARGV[4]), tonumber(ARGV[5]), tonumber(ARGV[6])

-- A claim that timed out may still arrive after its repeat.
if turn <= tonumber(call('HGET', key('turns'), worker) or 0) then return {} end
call('HSET', key('turns'), worker, turn)
call('ZADD', key('leases'), now + lease, worker)
-- The worker holds something here only if the answer to its last claim never reached it.
release(worker)
call('ZREM', key('sent'), name)

local function load_free_job(id)
    local job = load_job(id)
    return job and job.state == 'queued' and not job.holder and job or nil
end

local function next_of_batch()
    local todo, jobs, bytes = key('todo', name), {}, 0
    while #jobs < max_jobs do
        local id = call('LPOP', todo)
        if not id then return jobs end
        bytes = bytes + call('STRLEN', key('problem', id))
        if #jobs > 0 and bytes > max_bytes then
            call('LPUSH', todo, id)
            break
        end
        jobs[#jobs + 1] = load_free_job(id)
    end
    -- The rest goes to the back of the queue: to the next free worker, and after other people's jobs.
    if call('EXISTS', todo) == 1 then send(name, now) end
    return jobs
end

local single = load_free_job(name)
local jobs, claims = single and { single } or next_of_batch(), {}
for i, job in ipairs(jobs) do
    call('HSET', key('job', job.id), 'holder', worker)
    call('RPUSH', key('held', worker), job.id)
    claims[i] = { job.id, job.format, job.attempts + 1, call('GET', key('problem', job.id)), job.warnings }
end
if #jobs == 1 then start(jobs[1], now) end
return commit(claims)
