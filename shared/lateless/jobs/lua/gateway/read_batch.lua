#!lua flags=no-writes
-- Returns a batch's size and counts, a page of its jobs, the position of the next page and the live workers;
-- or only the page's bytes if they are more than the caller has room for; or nil if this owner has no
-- such batch.
local owner, id = ARGV[1], ARGV[2]
local position, limit, max_bytes, room = tonumber(ARGV[3]), tonumber(ARGV[4]), tonumber(ARGV[5]), tonumber(ARGV[6])
local batch = call('HMGET', key('batch', id), 'owner', 'size', unpack(STATES))
if batch[1] ~= owner then return nil end

local members = limit > 0 and call('LRANGE', key('members', id), position, position + limit - 1) or {}
local sizes, bytes = {}, 0
for i, member in ipairs(members) do
    if bytes > max_bytes then break end
    sizes[i] = size_of(key('result', member))
    bytes = bytes + sizes[i]
end
bytes = bytes + #sizes * RECORD_BYTES
if bytes > room then return bytes end

local rows = {}
for i, size in ipairs(sizes) do
    local job = load_job(members[i])
    if job then rows[#rows + 1] = row(job, value_of(key('result', job.id), PIECE_BYTES, size)) end
end
position = position + #sizes
return { { unpack(batch, 2) }, rows, position < tonumber(batch[2]) and position, live_workers() }
