#!lua flags=no-writes
-- Returns the queued and running jobs, the oldest wait, the live workers, the tally and its buckets.
local queued, running, oldest = 0, 0, now
for _, owner in ipairs(call('SMEMBERS', key('owners'))) do
    queued = queued + call('ZCARD', index(owner, 'queued'))
    running = running + call('ZCARD', index(owner, 'running'))
    oldest = math.min(oldest, call('ZRANGE', index(owner, 'queued'), 0, 0, 'WITHSCORES')[2] or now)
end
return { queued, running, now - oldest, live_workers(), call('HGETALL', key('tally')), table.concat(BUCKETS, ' ') }
