#!lua flags=no-writes
-- Returns the key of a job's problem, or nil if this owner has no such job.
return load_own_job(ARGV[1], ARGV[2]) and key('problem', ARGV[2])
