#!lua flags=no-writes
-- Returns the workers that hold a lease.
return call('ZRANGE', key('leases'), now, '+inf', 'BYSCORE')
