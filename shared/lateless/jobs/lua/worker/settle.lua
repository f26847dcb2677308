#!lua flags=allow-oom
-- Stores a worker's outcomes and takes back the other jobs that it holds, except the one it goes on with.
-- Returns each outcome's final state, or nil where the job is no longer this worker's.
local worker, going_on, elapsed = ARGV[1], ARGV[2], tonumber(ARGV[3])
local FIRST, STRIDE = 4, 5 -- then for each outcome: id, microseconds, result, progress, error
local states, spared = {}, { [going_on] = true }

local function store(job, micros, result, progress, reason)
    local started, attempts = job.started, job.attempts
    if job.state == 'queued' then
        started, attempts = math.max(now - micros, job.submitted), attempts + 1
        observe('wait', started - job.submitted)
    end
    observe('solve', micros)
    if result == '' then
        finish(job, 'failed', 'started', started, 'attempts', attempts, 'error', reason)
    else
        put(key('result', job.id), result)
        if job.saved then
            call('UNLINK', key('checkpoint', job.id))
            call('HDEL', key('job', job.id), 'saved')
            job.saved = false
        end
        local state = job.cancel and 'cancelled' or 'succeeded'
        finish(job, state, 'started', started, 'attempts', attempts, 'progress', progress)
    end
    return job.state
end

for at = FIRST, #ARGV, STRIDE do
    if not is_whole(ARGV[at + 2]) then return incomplete() end
end
for at = FIRST, #ARGV, STRIDE do
    local job = load_job(ARGV[at])
    spared[ARGV[at]] = true
    states[#states + 1] = job ~= nil and job.holder == worker
        and store(job, tonumber(ARGV[at + 1]), unpack(ARGV, at + 2, at + 4))
end
release(worker, nil, spared)

local job = going_on ~= '' and load_job(going_on)
if job and job.holder == worker then
    call('RPUSH', key('held', worker), job.id)
    if job.state == 'queued' then start(job, now - elapsed) end
end
return commit(states)
