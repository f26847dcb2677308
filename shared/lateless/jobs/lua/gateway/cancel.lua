#!lua flags=allow-oom
-- Cancels a job, or every job of a batch. Returns nil if this owner has no such thing.
local owner, kind, id = ARGV[1], ARGV[2], ARGV[3]
if call('HGET', key(kind, id), 'owner') ~= owner then return nil end
for _, member in ipairs(kind == 'batch' and call('LRANGE', key('members', id), 0, -1) or { id }) do
    local job = load_job(member)
    if job then cancel(job) end
end
return commit(1)
