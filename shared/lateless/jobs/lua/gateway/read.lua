#!lua flags=no-writes
-- Returns a job's row and the live workers, or nil if this owner has no such job.
-- A result of more than ARGV[3] bytes is only named.
local job = load_own_job(ARGV[1], ARGV[2])
if not job then return nil end
if is_unfinished(job) then return { row(job), live_workers() } end
return { row(job, value_of(key('result', job.id), tonumber(ARGV[3]))), 0 }
