"""DOT, networkx and pandas."""

import io
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lateless
from lateless import LatelessError, formats
from tests.support.reading import column, doubts, problem, refusal, table, task


def dot(text, **options):
    return formats.parse(text.encode(), **{"processors": 2} | options)


def test_dot_with_most_of_its_grammar():
    made = dot(
        """/* a plan */ strict DiGraph "my plan" {
          processors=3; rankdir=LR
          node [duration="30m", shape=box]
          fetch [duration="1h" due="2h"; label=<<b>Fetch</b>>]  // first
          subgraph cluster_x { node [duration="5m"]; "unit " + "test"; lint }
          fetch:out:s -> {"unit test" lint} -> "say \\"done\\"" [duration=99]
        }""",
        processors=None,
    )
    assert made == problem(
        task("fetch", "1h", due="2h", meta={"label": "<b>Fetch</b>"}),
        task("unit test", "5m", after=["fetch"]),
        task("lint", "5m", after=["fetch"]),
        task('say "done"', "30m", after=["unit test", "lint"]),
        processors=3,
    )


def test_dot_with_numbers_for_nodes_and_another_attribute_for_the_duration():
    text = "digraph{1[flops=2.5]2[flops=1]1->2}"
    assert "--column duration=" in str(refusal(dot, text))
    assert dot(text, columns={"duration": "flops"}) == problem(task(1, 2.5), task(2, 1, after=[1]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("graph { a -- b }", "undirected"),
        ("digraph {\na [duration=1]\na -> b; b [due=2] }", 'line 3: task "b" has no duration'),
        ("digraph {\na [duration=1\n", "line 3: This is not valid DOT: the file ends"),
        ("digraph { a [duration=1] } digraph {}", "the end of the file"),
        ("digraph {}", "no nodes"),
        ("digraph " + "{" * 5000, "nesting"),
    ],
    ids=range(6),
)
def test_broken_dot(text, words):
    assert words in str(refusal(dot, text, kind=LatelessError))


def test_a_networkx_digraph():
    graph = nx.DiGraph([("7", 8), (8, (0, 1))], processors=2)
    graph.nodes["7"].update(duration=timedelta(hours=1), name="first")
    graph.nodes[8].update(duration="2h", deadline="4h")
    graph.nodes[0, 1].update(duration=np.int64(0))
    assert lateless.read(graph) == problem(
        task("7", "1h", meta={"name": "first"}),
        task(8, "2h", due="4h", after=["7"]),
        task("(0, 1)", 0, after=[8]),
    )
    assert "undirected" in str(refusal(lateless.read, graph.to_undirected()))


def test_a_dataframe_reads_like_its_csv():
    text = "ID,Duration (h),Ready,Due,After\n1,1.5,2027-03-01 08:00,2027-03-02,\n2,2,,,1\n"
    frame = pd.read_csv(io.StringIO(text), parse_dates=["Ready", "Due"])
    assert (
        lateless.read(frame, processors=2)
        == lateless.read(frame.set_index("ID"), processors=2)
        == table(text)
    )


def test_a_dataframe_with_lists_timedeltas_and_a_labelled_index():
    frame = pd.DataFrame(
        {
            "duration": pd.to_timedelta(["1h", "20m"]),
            "after": [[], ["1"]],
            "size": pd.array([None, 4], "Int64"),
        },
        index=["1", "2"],
    )
    assert lateless.read(frame, processors=2) == problem(
        task("1", "1h"), task("2", "20m", after=["1"], meta={"size": 4})
    )


def test_a_dataframe_keeps_its_time_zone():
    days = pd.to_datetime(["2027-03-28"]).tz_localize("Europe/Berlin")
    made = lateless.read(pd.DataFrame({"hours": [1], "ready": days, "due": days}), processors=1)
    assert column(made, "due") == [23]


def test_a_duration_on_an_edge_is_not_dropped_in_silence():
    assert "edges" in dot("digraph { node [duration=1]; a -> b [duration=3] }").warnings[0]


def test_a_frame_whose_links_are_lists_of_its_numbers():
    links = {"After 1": [None, None, [1]], "After 2": [None, 1, 2]}
    frame = pd.DataFrame({"No": [1, 2, 3], "Task": list("abc"), "Duration": 1, **links})
    assert column(lateless.read(frame, processors=1), "after") == [(), (1,), (1, 2)]


def edge(text, **options):
    made = dot(f"digraph {{ node [duration=1]; {text} }}", **options)
    return made.to_dict()["tasks"][1]["after"][0], doubts(made)


@pytest.mark.parametrize(
    ("text", "options", "link"),
    [
        ("a -> b [transfer=3]", {}, {"transfer": 3}),
        ("edge [lag=2]; a -> b [type=SS]", {}, {"type": "SS", "lag": 2}),
        ("a -> b [label=4]", {"columns": {"lag": "label"}}, {"lag": 4}),
        ('a -> b [size="3e6"]', {"bandwidth": "8Mbit/s"}, {"transfer": 3}),
        ("a -> b [bytes=512]", {"bandwidth": "1KiB/s", "unit": "minutes"}, {"transfer": "0.500000s"}),
    ],
)
def test_what_an_edge_holds(text, options, link):
    assert edge(text, **options) == ({"task": "a", **link}, "")


@pytest.mark.parametrize(
    ("attribute", "flag"), [("weight", '--column transfer="weight"'), ("size", "--bandwidth")]
)
def test_an_unused_attribute_of_edges_names_its_flag(attribute, flag):
    link, warnings = edge(f"a -> b [{attribute}=3, penwidth=2]")
    assert (link, flag in warnings, "penwidth" in warnings) == ("a", True, False)


def test_a_subgraphs_edge_defaults_stay_within_it():
    assert edge("{ edge [lag=2] } a -> b") == ("a", "")


def test_a_networkx_graph_with_weights():
    graph = nx.DiGraph()
    graph.add_nodes_from("ab", weight=2)
    graph.add_edge("a", "b", weight=3)
    tasks = lateless.read(graph, processors=2).to_dict()["tasks"]
    assert tasks[1] == task("b", 2, after=[{"task": "a", "transfer": 3}])


@pytest.mark.parametrize("version", ["1.5", "1.4"])
def test_a_workflows_files_move_at_the_bandwidth(version):
    files = [{"id": name, "name": name, "sizeInBytes": size} for name, size in (("x", 3e6), ("y", 9e9))]
    runs = [{"id": id, "name": id, "runtimeInSeconds": 1} for id in "ab"]
    if version == "1.5":
        tasks = [{"id": "a", "outputFiles": ["x", "y"]}, {"id": "b", "parents": ["a"], "inputFiles": ["x"]}]
        workflow = {"specification": {"tasks": tasks, "files": files}, "execution": {"tasks": runs}}
    else:
        first = runs[0] | {"files": [file | {"link": "output"} for file in files]}
        workflow = {"tasks": [first, runs[1] | {"parents": ["a"], "files": [files[0] | {"link": "input"}]}]}
    made = lateless.read({"workflow": workflow}, processors=2, bandwidth="2MB/s")
    assert made.to_dict()["tasks"][1]["after"] == [{"task": "a", "transfer": "1.500000s"}]
    assert "--bandwidth" in doubts(lateless.read({"workflow": workflow}, processors=2))
