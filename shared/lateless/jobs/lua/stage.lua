#!lua flags=allow-oom
-- Adds a piece to a staged value that has ARGV[2] bytes so far. Unless it is put in place, it expires.
local name, offset, piece = key('staged', ARGV[1]), tonumber(ARGV[2]), ARGV[3]
if size_of(name) ~= offset then return incomplete() end
if type(redis.pcall('APPEND', name, piece)) ~= 'number' then
    if call('TYPE', name).ok == 'string' then
        local whole = call('GETDEL', name)
        for at = 1, #whole, PIECE_BYTES do call('RPUSH', name, whole:sub(at, at + PIECE_BYTES - 1)) end
    end
    call('RPUSH', name, piece)
end
return call('PEXPIRE', name, 300000)
