#!lua flags=no-writes
-- Returns those of the workers in ARGV who hold no job that is still wanted.
local found = {}
for _, worker in ipairs(ARGV) do
    local wanted = false
    for _, job in ipairs(held_by(worker)) do wanted = wanted or not job.cancel end
    if not wanted then found[#found + 1] = worker end
end
return found
