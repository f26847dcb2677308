#!lua flags=allow-oom
-- Renews the leases of the workers ARGV[2..] for ARGV[1] microseconds.
for i = 2, #ARGV do call('ZADD', key('leases'), now + ARGV[1], ARGV[i]) end
return 1
