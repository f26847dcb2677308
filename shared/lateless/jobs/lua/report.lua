#!lua flags=allow-oom
-- Stores a running job's progress. Returns 1 if the worker should go on: the job is still its own, and wanted.
local worker, id, progress = ARGV[1], ARGV[2], ARGV[3]
local job = load_job(id)
if not job or job.holder ~= worker then return 0 end
if progress ~= '' and progress ~= job.progress then call('HSET', key('job', id), 'progress', progress) end
return job.cancel and 0 or 1
