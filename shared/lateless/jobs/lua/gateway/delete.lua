#!lua flags=allow-oom
-- Forgets a job; its worker stops at its next report. Returns nil if this owner has no such job.
local job = load_own_job(ARGV[1], ARGV[2])
if not job then return nil end
if is_unfinished(job) then
    count('ended:cancelled')
    ended[1] = job.id
end
call('ZREM', key('expiring'), job.owner .. ':' .. job.state .. ':' .. job.id)
withdraw(job.owner, job.id)
move(job, nil)
call('DEL', key('job', job.id))
forget_values(job.id)
if job.once then call('DEL', key('once', job.once)) end
return commit(1)
