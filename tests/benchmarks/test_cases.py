import lateless
from benchmarks import cases


def test_a_fresh_suite_is_valid_and_depends_on_its_seed_alone():
    suite = dict(cases.fresh_suite(1))
    assert {name.split("/")[0] for name in suite} == {"windows", "graphs", "tardiness", "mixed", "workflows"}
    assert suite == dict(cases.fresh_suite(1))
    for name, other in cases.fresh_suite(2):
        assert other != suite[name]
        assert not lateless.Problem.from_dict(other).warnings


def test_a_graph_has_the_arcs_asked_for():
    tasks = cases.graph(2000, 16, arcs=6000)["tasks"]
    assert sum(len(set(task.get("after", ()))) for task in tasks) == 6000
