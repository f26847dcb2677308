#!lua flags=allow-oom
-- Repairs what crashes leave behind. Every gateway and worker calls this; it acts once in each period.
-- Returns the jobs taken from silent workers, and the jobs and batches whose messages were sent again.
local period = tonumber(ARGV[1])
local PORTION = 2000
local stored = call('HMGET', key('clock'), 'swept', 'calm_since', 'watermark')
local swept, calm_since, last_watermark = stored[1] or 0, stored[2] or 0, stored[3] or 0
local pause = math.abs(now - swept)
if pause < period * 0.9 then return { {}, {} } end

-- After a pause Redis itself may have been away, so workers get time to renew their leases.
if pause > 3 * period then calm_since = now end
local taken = {}
if math.abs(now - calm_since) >= 2 * period then
    for _, worker in ipairs(call('ZRANGE', key('leases'), '-inf', now, 'BYSCORE')) do
        for _, id in ipairs(retire(worker, 'stopped answering')) do taken[#taken + 1] = id end
    end
end

-- A cancelled job whose worker is dead has all that it will get, and need not wait for the lease to end.
for _, id in ipairs(call('ZRANGE', key('stopping'), '-inf', now - 1.75 * SECOND, 'BYSCORE')) do
    local job = load_job(id)
    if job and job.state == 'running' and job.saved then take_back(job) end
    call('ZREM', key('stopping'), id)
end

-- Messages with a ticket below that of the queue's first have left the queue. One that had left by the
-- last sweep and is still not claimed went to a worker that died or froze.
local watermark = front_ticket()
local below = string.format('(%d', math.min(watermark, last_watermark))
local lost = call('ZRANGE', key('sent'), '-inf', below, 'BYSCORE', 'LIMIT', 0, PORTION, 'WITHSCORES')
local resent = {}
for i = #lost - 1, 1, -2 do
    publish(lost[i], tonumber(lost[i + 1]), true)
    resent[#resent + 1] = lost[i]
    count('resent')
end

-- Messages that were withdrawn count towards no quota, so they must not pile up behind a slow job.
if call('LLEN', key('queue')) > 2 * call('ZCARD', key('sent')) + PORTION then
    local wanted = call('ZRANGE', key('sent'), 0, -1, 'WITHSCORES')
    call('UNLINK', key('queue'))
    for i = 1, #wanted, 2 do publish(wanted[i], tonumber(wanted[i + 1])) end
end

-- Redis expires the records; their entries in the indexes and their charges go here.
local expired = call('ZRANGE', key('expiring'), '-inf', now, 'BYSCORE', 'LIMIT', 0, 10 * PORTION)
for _, entry in ipairs(expired) do
    local owner, state, id = entry:match('^(.*):(.-):(.-)$')
    call('ZREM', index(owner, state), id)
    if refund(id) then call('HDEL', key('charges'), id) end
end
if #expired > 0 then call('ZREMRANGEBYRANK', key('expiring'), 0, #expired - 1) end
-- A part of version 0.1 leaves the charge and the checkpoint of a job that it removes.
for _, id in ipairs(call('HRANDFIELD', key('charges'), 50)) do
    if call('EXISTS', key('job', id)) == 0 then forget_values(id) end
end

call('HSET', key('clock'), 'swept', now, 'calm_since', calm_since, 'watermark', watermark)
return commit({ taken, resent })
