#!lua flags=no-writes
-- Returns a job's row and the live workers, or nil if this owner has no such job.
local job = load_own_job(ARGV[1], ARGV[2])
return job and { (row(job, ARGV[3] == '1')), is_unfinished(job) and live_workers() or 0 }
