#!lua flags=allow-oom
-- Ends a worker's lease now. ARGV[2] says how it was lost, or is empty for an orderly stop.
-- Returns the jobs that it held.
return commit(retire(ARGV[1], ARGV[2] ~= '' and ARGV[2] or nil))
