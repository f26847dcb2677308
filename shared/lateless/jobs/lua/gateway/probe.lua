#!lua flags=allow-oom
-- A write, which a replica or a server that cannot save refuses. ARGV[1] is a time up to which the caller
-- knows the replicas to have everything. Returns the time, the latest such time, and the live workers.
local confirmed = math.max(ARGV[1], call('HGET', key('clock'), 'confirmed') or 0)
call('HSET', key('clock'), 'probed', now, 'confirmed', confirmed)
return { now, confirmed, live_workers() }
