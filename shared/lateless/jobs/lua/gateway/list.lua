#!lua flags=no-writes
-- Returns an owner's newest jobs in the states ARGV[4..] from before a time, and the time to go on from.
local owner, before, limit = ARGV[1], ARGV[2], tonumber(ARGV[3])
local found = {}
for i = 4, #ARGV do
    local entries = call('ZRANGE', index(owner, ARGV[i]), '(' .. before, '-inf',
        'BYSCORE', 'REV', 'LIMIT', 0, limit + 1, 'WITHSCORES')
    for at = 1, #entries, 2 do found[#found + 1] = { id = entries[at], time = tonumber(entries[at + 1]) } end
end
table.sort(found, function(a, b) return a.time > b.time end)

local rows = {}
for i = 1, math.min(limit, #found) do
    local job = load_job(found[i].id)
    if job then rows[#rows + 1] = row(job) end
end
return { rows, #found > limit and found[limit].time }
