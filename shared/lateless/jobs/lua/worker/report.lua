#!lua flags=allow-oom
-- Stores a running job's progress and, with `saved`, its checkpoint: a new one, or the last at a later time.
-- Returns 1 if the worker should go on: the job is still its own, and wanted.
local worker, id, progress, saved, checkpoint = unpack(ARGV)
if not is_whole(checkpoint) then return incomplete() end
local job = load_job(id)
if not job or job.holder ~= worker then return 0 end
if progress ~= '' and progress ~= job.progress then call('HSET', key('job', id), 'progress', progress) end
if checkpoint ~= '' then put(key('checkpoint', id), checkpoint) end
if saved ~= '' and (checkpoint ~= '' or job.saved) then call('HSET', key('job', id), 'saved', saved) end
return job.cancel and 0 or 1
