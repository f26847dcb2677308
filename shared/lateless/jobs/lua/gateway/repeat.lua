#!lua flags=no-writes
-- What submit.lua says of a request that it has seen before. It works on a full Redis too.
return earlier_request(ARGV[1] .. ':' .. ARGV[2], ARGV[3])
