-- The changes of state.
--
--   queued -> running -> succeeded | failed | cancelled
--   running -> queued      the worker stopped, or its lease ran out
--   queued -> any end      cancelled, or solved among the quick jobs of a batch

local MAX_ATTEMPTS = 3

local function close_batch(owner, id)
    local keep, once = unpack(call('HMGET', key('batch', id), 'keep', 'once'))
    call('PEXPIRE', key('batch', id), keep)
    call('PEXPIRE', key('members', id), keep)
    if once then call('PEXPIRE', key('once', once), keep) end
    call('DEL', key('todo', id))
    withdraw(owner, id)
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
            if open[1] + open[2] == 0 then close_batch(job.owner, job.batch) end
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
    if job.holder then call('HDEL', record, 'holder') else withdraw(job.owner, job.id) end
    call('PEXPIRE', record, job.keep)
    local bytes = RECORD_BYTES + #(job.warnings or '')
    for _, kind in ipairs(job.saved and { 'problem', 'checkpoint' } or { 'problem', 'result' }) do
        if call('PEXPIRE', key(kind, job.id), job.keep) == 1 then bytes = bytes + size_of(key(kind, job.id)) end
    end
    refund(job.id)
    charge(job.id, job.owner, bytes)
    if job.once then call('PEXPIRE', key('once', job.once), job.keep) end
    call('ZADD', key('expiring'), now + job.keep * 1000, job.owner .. ':' .. state .. ':' .. job.id)
    count('ended:' .. state)
    ended[#ended + 1] = job.id
end

local function fail(job, code, detail)
    finish(job, 'failed', 'error', cmsgpack.pack({ code = code, detail = detail }))
end

local function cancel(job)
    if job.state == 'queued' then
        finish(job, 'cancelled')
    elseif job.state == 'running' then
        -- Its worker sees this in report.lua and ends the job with the best schedule so far.
        call('HSET', key('job', job.id), 'cancel', 1)
        call('ZADD', key('stopping'), 'NX', now, job.id)
    end
end

-- Takes a job from its worker. `loss` says how the worker was lost; without it no attempt is used up.
local function take_back(job, loss)
    local record = key('job', job.id)
    -- What was found after the checkpoint goes with the worker.
    if job.saved then call('HSET', record, 'progress', job.saved) else call('HDEL', record, 'progress') end
    if job.cancel then return finish(job, 'cancelled') end
    if job.state == 'running' then
        if loss and tonumber(job.attempts) >= MAX_ATTEMPTS then
            local detail = 'The job lost its worker in each of %d attempts. The last worker %s.'
            return fail(job, 'worker_lost', detail:format(MAX_ATTEMPTS, loss))
        end
        count(loss and 'retries' or 'handed_back')
        move(job, 'queued')
        call('HSET', record, 'state', 'queued', 'attempts', job.attempts - (loss and 0 or 1))
        call('HDEL', record, 'started')
    elseif not loss then
        call('HDEL', record, 'holder')
        call('LPUSH', key('todo', job.batch), job.id)
        if not call('ZSCORE', key('sent'), job.batch) then send(job.owner, job.batch, now) end
        return
    end
    -- With a message of its own, a job that kills workers takes no others with it.
    call('HDEL', record, 'holder')
    send(job.owner, job.id, tonumber(job.submitted), true)
end

local function held_by(worker)
    local jobs = {}
    for _, id in ipairs(call('LRANGE', key('held', worker), 0, -1)) do
        local job = load_job(id)
        if job and job.holder == worker then jobs[#jobs + 1] = job end
    end
    return jobs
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
