#!lua flags=no-writes
-- What submit.lua says of a request that it has seen before, for a Redis that is too full to run it.
return earlier_request(ARGV[1] .. ':' .. ARGV[2], ARGV[3])
