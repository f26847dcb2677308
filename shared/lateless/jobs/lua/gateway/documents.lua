#!lua flags=no-writes
-- Returns a job's row with its result, then its problem, checkpoint, saved progress and warnings; or nil
-- if this owner has no such job. Values of more than ARGV[3] bytes are only named.
local job, most = load_own_job(ARGV[1], ARGV[2]), tonumber(ARGV[3])
if not job then return nil end
local function value(kind) return value_of(key(kind, job.id), most) end
return { row(job, value('result')), value('problem'), value('checkpoint'), job.saved, job.warnings }
