"""The scripts on a real Redis, with this process in the roles of gateway and worker."""

import base64
import json
import time

import msgspec
import pytest

from benchmarks.cluster import until
from lateless.jobs.admission import KeyReused, NewJob, Once, TooManyBytes, TooManyJobs
from lateless.jobs.connection import QUEUE
from lateless.jobs.desk import Desk, Outcome
from lateless.jobs.outages import StoreUnavailable
from lateless.jobs.records import UnknownFormat, new_id
from lateless.jobs.states import State
from lateless.jobs.store import JobStore, NotFound
from lateless.jobs.upkeep import Upkeep
from lateless.jobs.values import PIECE_BYTES, staging
from lateless.settings import Settings

ME = "me"
JOB = NewJob(b"\x80")


class Rig:
    def __init__(self, cluster, **settings):
        self.url = cluster.redis_url
        self.store = JobStore(self.url, Settings(**settings))
        self.redis = cluster.connection.client()
        self.upkeep = Upkeep(cluster.connection, lease_seconds=0.25)

    def submit(self, **options):
        return self.store.submit(ME, new_id(), JOB, **options).id

    def batch(self, size):
        receipt = self.store.submit_batch(ME, new_id(), [JOB] * size)
        return receipt.id, [job.id for job in receipt.jobs]

    def desk(self, name, lease=60):
        return Desk(self.url, name, lease)

    def job(self, id):
        return self.store.job(ME, id)[0]

    def counts(self, batch):
        return {state: n for state, n in self.store.batch(ME, batch, 0, 0)[0].counts.items() if n}

    def messages(self):
        """From the front of the queue to its back."""
        return [json.loads(message)["headers"]["id"] for message in self.redis.lrange(QUEUE, 0, -1)][::-1]

    def sweep_until(self, condition):
        until(lambda: self.upkeep.beat() and condition())


@pytest.fixture
def rig(cluster):
    cluster.start_redis()
    return Rig(cluster)


def solved(id, value=1):
    packed = msgspec.msgpack.encode({"value": value})
    return Outcome(id, 0.01, packed, packed)


def test_a_message_is_msgpack_and_only_names_its_job(rig):
    id = rig.submit()
    message = json.loads(rig.redis.lindex(QUEUE, 0))
    assert (message["content-type"], message["headers"]["id"]) == ("application/x-msgpack", id)
    assert msgspec.msgpack.decode(base64.b64decode(message["body"])) == [[], {}, {}]


def test_only_the_first_claim_gets_the_job(rig):
    id = rig.submit()
    assert [claim.id for claim in rig.desk("a").claim(id)] == [id]
    assert rig.desk("b").claim(id) == []
    assert (rig.job(id).state, rig.job(id).attempts) == ("running", 1)


def test_a_claim_may_be_repeated_when_its_answer_was_lost(rig):
    id, desk = rig.submit(), rig.desk("a")
    assert desk.claim(id) == desk.claim(id) != []
    assert rig.job(id).attempts == 1


def test_a_claim_that_arrives_after_its_repeat_does_nothing(rig):
    id, other, desk = rig.submit(), rig.submit(), rig.desk("a")
    desk.claim("unknown")
    desk.claim(id)
    assert rig.desk("a").claim(other) == []  # A new desk counts its turns from the start.
    assert (rig.job(id).state, rig.job(other).state) == ("running", "queued")


def test_a_worker_that_lost_its_lease_cannot_write(rig):
    id, frozen, second = rig.submit(), rig.desk("frozen", lease=0.01), rig.desk("second")
    frozen.claim(id)
    rig.sweep_until(lambda: rig.job(id).state == "queued")
    assert frozen.settle([solved(id, 99)]) == [None]
    second.claim(id)
    assert not frozen.report(id, b"")
    assert frozen.settle([solved(id, 99)]) == [None]
    assert second.settle([solved(id, 7)]) == [State.SUCCEEDED]
    assert second.settle([solved(id, 8)]) == [None]
    assert (rig.job(id).progress, rig.job(id).attempts) == ({"value": 7}, 2)


def test_leases_are_not_judged_right_after_an_outage(rig):
    id = rig.submit()
    rig.desk("a", lease=0.01).claim(id)
    time.sleep(0.05)
    rig.upkeep.beat()
    assert rig.job(id).state == "running"


def test_a_job_that_is_taken_back_goes_to_the_front(rig):
    first = rig.submit()
    rig.redis.rpop(QUEUE)
    rig.desk("a").claim(first)
    second = rig.submit()
    rig.upkeep.retire("a", "was killed")
    assert rig.messages() == [first, second]


def test_only_a_lost_message_is_sent_again(rig):
    ids = [rig.submit() for _ in range(3)]
    rig.redis.rpop(QUEUE)
    rig.sweep_until(lambda: len(rig.messages()) == 3)
    for _ in range(4):
        time.sleep(rig.upkeep.period)
        rig.upkeep.beat()
    assert rig.messages() == ids


def test_a_cancelled_job_whose_worker_is_lost_ends_as_cancelled(rig):
    id = rig.submit()
    rig.desk("a").claim(id)
    rig.store.cancel(ME, "job", id)
    rig.upkeep.retire("a", "was killed")
    assert rig.job(id).state == "cancelled"


def test_a_cancelled_job_with_a_checkpoint_does_not_wait_for_a_dead_workers_lease(rig):
    id, desk = rig.submit(), rig.desk("dead", lease=600)
    desk.claim(id)
    desk.report(id, msgspec.msgpack.encode({"value": 1}), msgspec.msgpack.encode({"value": 2}), b"plan")
    rig.store.cancel(ME, "job", id)
    rig.sweep_until(lambda: rig.store.newest(ME, [State.CANCELLED], None, 1)[0])
    assert rig.store.newest(ME, [State.CANCELLED], None, 1)[0][0].progress == {"value": 2}
    assert rig.redis.ttl(f"lateless:checkpoint:{id}") > 0


def test_a_batch_has_one_message_and_is_claimed_in_shares(rig):
    batch, ids = rig.batch(200)
    assert rig.messages() == [batch]
    first, second = rig.desk("a").claim(batch), rig.desk("b").claim(batch)
    assert 1 < len(first) < 200
    assert [claim.id for claim in first + second] == ids
    assert rig.counts(batch) == {"queued": 200}


def test_a_share_of_one_is_started_at_once(rig):
    batch, ids = rig.batch(3)
    assert [claim.id for claim in rig.desk("a").claim(batch, most=1)] == ids[:1]
    assert rig.counts(batch) == {"queued": 2, "running": 1}


def test_a_slow_job_frees_the_rest_of_its_share_in_order(rig):
    batch, ids = rig.batch(5)
    desk = rig.desk("a")
    rig.redis.rpop(QUEUE)
    desk.claim(batch)
    desk.settle([solved(ids[0])], going_on=ids[1], elapsed=0.05)
    assert rig.counts(batch) == {"succeeded": 1, "running": 1, "queued": 3}
    assert rig.messages() == [batch]
    assert [claim.id for claim in rig.desk("b").claim(batch)] == ids[2:]


def test_reserved_jobs_of_a_lost_worker_go_on_alone_and_lose_no_attempt(rig):
    batch, ids = rig.batch(3)
    rig.redis.rpop(QUEUE)
    rig.desk("a").claim(batch)
    rig.upkeep.retire("a", "was killed")
    assert rig.messages() == ids
    assert [rig.job(id).attempts for id in ids] == [0, 0, 0]


def test_a_reserved_job_can_be_cancelled_or_deleted(rig):
    batch, ids = rig.batch(3)
    desk = rig.desk("a")
    desk.claim(batch)
    rig.store.cancel(ME, "job", ids[0])
    rig.store.delete(ME, ids[1])
    assert desk.settle([solved(id) for id in ids]) == [None, None, State.SUCCEEDED]
    assert rig.counts(batch) == {"cancelled": 1, "succeeded": 1}


def test_an_idempotency_key_lasts_as_long_as_its_job(rig):
    id = rig.submit(once=Once("key", "body"))
    assert rig.submit(once=Once("key", "body")) == id
    with pytest.raises(KeyReused):
        rig.submit(once=Once("key", "another body"))
    assert rig.store.submit("you", new_id(), JOB, Once("key", "body")).id != id
    rig.store.delete(ME, id)
    assert rig.submit(once=Once("key", "another body")) != id


def test_a_batch_that_would_pass_the_limit_is_refused_whole(rig, cluster):
    rig = Rig(cluster, max_unfinished_jobs=3)
    id = rig.submit()
    with pytest.raises(TooManyJobs):
        rig.batch(3)
    rig.store.cancel(ME, "job", id)
    assert rig.counts(rig.batch(3)[0]) == {"queued": 3}


def test_only_finished_jobs_expire_and_they_leave_nothing(rig, cluster):
    rig, desk = Rig(cluster, retention_seconds=0.1), rig.desk("a")
    id, (batch, _) = rig.submit(once=Once("key", "body")), rig.batch(3)
    time.sleep(0.2)
    for name in (id, batch):
        assert set(desk.settle([solved(claim.id) for claim in desk.claim(name)])) == {State.SUCCEEDED}
    rig.upkeep.retire("a")
    lasting = {b"lateless:clock", b"lateless:owners", b"lateless:served", b"lateless:tally", QUEUE.encode()}
    rig.sweep_until(lambda: set(rig.redis.keys()) == lasting)
    with pytest.raises(NotFound):
        rig.job(id)


def take(rig, desk, most=1):
    """As Celery would: the claims for the next message that brings any."""
    while not (claims := desk.claim(json.loads(rig.redis.rpop(QUEUE))["headers"]["id"], most)):
        pass
    desk.settle([solved(claim.id) for claim in claims])
    return claims


def test_owners_take_turns_and_each_keeps_its_order(rig):
    ids = {owner: [rig.store.submit(owner, new_id(), JOB).id for _ in range(4)] for owner in "ab"}
    ids["c"] = [job.id for job in rig.store.submit_batch("c", new_id(), [JOB] * 4).jobs]
    desk = rig.desk("worker")
    taken = [take(rig, desk)[0].id for _ in range(12)]
    assert taken == [id for round in zip(*ids.values(), strict=True) for id in round]
    assert rig.redis.keys("lateless:line:*") == rig.redis.zrange("lateless:sent", 0, -1) == []


def test_owners_who_keep_coming_back_do_not_starve_a_backlog(rig):
    backlog, desk, taken = [rig.submit() for _ in range(3)], rig.desk("worker"), []
    waiting = {rig.store.submit(owner, new_id(), JOB).id: owner for owner in "ab"}
    for _ in range(9):
        taken.append(take(rig, desk)[0].id)
        if owner := waiting.pop(taken[-1], None):
            waiting[rig.store.submit(owner, new_id(), JOB).id] = owner
    assert taken[::3] == backlog


def test_withdrawn_messages_do_not_pile_up(rig):
    first = rig.submit()
    rig.redis.lpush(QUEUE, *[rig.redis.lindex(QUEUE, 0).replace(first.encode(), b"gone")] * 3000)
    second = rig.submit()
    rig.upkeep.beat()
    assert rig.messages() == [first, second]


def test_a_fixed_quota_counts_what_is_stored_until_it_goes(rig, cluster):
    rig, desk = Rig(cluster, max_stored_bytes=100_000, retention_seconds=0.5), rig.desk("a")
    with pytest.raises(TooManyBytes) as caught:
        rig.store.submit(ME, new_id(), NewJob(bytes(60_000)))
    assert not caught.value.could_ever_fit
    id = rig.submit()
    desk.claim(id)
    desk.settle([Outcome(id, 0, bytes(99_000), b"\x80")])
    with pytest.raises(TooManyBytes, match="100,201 bytes"):
        rig.submit()
    rig.store.submit("you", new_id(), JOB)
    rig.sweep_until(lambda: not rig.redis.hexists("lateless:stored", ME))
    rig.redis.delete(f"lateless:job:{rig.submit()}")  # As version 0.1 deletes a job.
    rig.sweep_until(lambda: not rig.redis.hexists("lateless:stored", ME))


def test_a_value_that_lost_pieces_on_its_way_is_not_stored(rig):
    id, desk = rig.submit(), rig.desk("a")
    desk.claim(id)
    with staging(desk.connection) as stage:
        staged = stage(bytes(2 * PIECE_BYTES))
        rig.redis.set(*rig.redis.keys("lateless:staged:*"), bytes(PIECE_BYTES))
        with pytest.raises(StoreUnavailable):
            desk.settle([Outcome(id, 0, staged, b"\x80")])
    assert rig.job(id).state == "running"


def test_a_record_of_a_later_format_is_not_guessed_at(rig):
    id = rig.submit()
    rig.redis.hset(f"lateless:job:{id}", "format", 2)
    with pytest.raises(UnknownFormat, match="format 2"):
        rig.job(id)
