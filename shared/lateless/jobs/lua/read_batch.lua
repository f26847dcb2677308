#!lua flags=no-writes
-- Returns a batch's size and counts, a page of its jobs, the position of the next page and the live workers;
-- or nil if this owner has no such batch.
local owner, id = ARGV[1], ARGV[2]
local position, limit, max_bytes = tonumber(ARGV[3]), tonumber(ARGV[4]), tonumber(ARGV[5])
local batch = call('HMGET', key('batch', id), 'owner', 'size', unpack(STATES))
if batch[1] ~= owner then return nil end

local rows, bytes = {}, 0
for _, member in ipairs(limit > 0 and call('LRANGE', key('members', id), position, position + limit - 1) or {}) do
    if bytes > max_bytes then break end
    position = position + 1
    local job = load_job(member)
    if job then
        local values, size = row(job, true)
        rows[#rows + 1], bytes = values, bytes + size
    end
end
return { { unpack(batch, 2) }, rows, position < tonumber(batch[2]) and position, live_workers() }
