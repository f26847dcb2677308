#!lua flags=no-writes
-- Returns what the present user may not do, of one command of each kind that lateless needs.
local needs = {
    { 'PUBLISH', key('ended'), '' }, { 'SUBSCRIBE', key('ended') }, { 'BRPOP', key('queue'), '1' },
    { 'HSET', key('clock'), '', '' }, { 'ZADD', key('sent'), '0', '' }, { 'SADD', key('owners'), '' },
    { 'SET', key('result', 'id'), '' }, { 'RENAME', key('staged', 'id'), key('result', 'id') }, { 'PING' },
}
local denied = {}
for _, need in ipairs(needs) do
    if not redis.acl_check_cmd(unpack(need)) then denied[#denied + 1] = need[1] end
end
return denied
