"""The field's public benchmarks: `auto` on one thread beside PyJobShop on CP-SAT with two workers.

Each case is solved once, with the long limit and no tie-break. The search never looks at the clock, so
the value that it had reported by the short limit is what a run with that limit returns. The peer's
limit leaves out the building of its model. Every schedule, the peer's too, goes through the reference
checker, and no value or bound may contradict a published one. A whole run takes about an hour.

`plants` are generated factories where all rules apply at once. They have no peer.
"""

import argparse
import gzip
import json
import math
from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

import lateless
from benchmarks.cases import Document
from benchmarks.reference import DATA, require_data, require_valid, value_of
from benchmarks.report import heading, line, verdict

PLANTS = "plants"
# The most percent above the best known, at the short and the long limit.
TARGETS = {
    "job-shop": (2, 1),
    "flexible-job-shop": (1.5, 0.7),
    "projects": (1.5, 1),
    "setups": (6, 3),
    "weighted-tardiness": (0, 0),
    "tardiness-setups": (0.5, 0.1),
    "transfers": (0, 0),
}
# Some of their optima are 0 or near it, so the values are summed before they are compared.
SUMMED = ("weighted-tardiness", "tardiness-setups")
# Which cases must be proven, and what share of them.
TO_PROVE: dict[str, tuple[str, Callable[[int], bool], float]] = {
    "projects": ("90% of those of 30 tasks", lambda tasks: tasks == 30, 0.9),
    "setups": ("all of 12 tasks", lambda tasks: tasks == 12, 1),
    "weighted-tardiness": ("all of 40 and 50 tasks", lambda tasks: tasks <= 50, 1),
}


class Run(NamedTuple):
    """A value is infinite where there was no schedule."""

    early: float
    value: float
    is_proven: bool


class Outcome(NamedTuple):
    tasks: int
    upper: float
    ours: Run
    peer: Run | None


def cases_of(family: str) -> list[Document]:
    folder = DATA / "suites" if family == PLANTS else DATA / "data" / "classics"
    with gzip.open(folder / f"{family}.jsonl.gz") as lines:
        return [json.loads(text) for text in lines]


def warmed_up(family: str, every: int) -> list[Document]:
    """Its cases, after a short run that imports the methods which they need."""
    cases = cases_of(family)
    lateless.solve(cases[len(cases) // 2]["problem"], iterations=2000)
    return cases[::every]


def checked(case: Document, result: Document) -> Document:
    require_valid(case["name"], case["problem"], result)
    if result["lower_bound"] > case["upper"] or (
        case.get("lower") is not None and result["value"] < case["lower"]
    ):
        raise SystemExit(f"{case['name']}: {result['lower_bound']}..{result['value']} cannot be true.")
    return result


def run_ours(case: Document, short: float, long: float) -> Run:
    news: list[lateless.Progress] = []
    result = lateless.solve(case["problem"], time_limit=long, tie_break="none", on_progress=news.append)
    checked(case, result.to_dict())
    early = min((each.value for each in news if each.seconds <= short), default=math.inf)
    return Run(early, result.value, result.status == "optimal")


def run_peer(case: Document, seconds: float) -> Run:
    from benchmarks.cpsat.peers import solve

    result = solve(case["problem"], seconds)
    if result is None:
        return Run(math.inf, math.inf, False)
    # Short of a proof, CP-SAT may count a task as later than it is.
    result["value"] = value_of(case["problem"], result)
    return Run(math.inf, checked(case, result)["value"], result["status"] == "optimal")


def excess(family: str, pairs: list[tuple[float, float]]) -> float:
    """In percent, of pairs of a value and the best known."""
    if family in SUMMED:
        return 100 * sum(value - upper for value, upper in pairs) / max(sum(upper for _, upper in pairs), 1)
    return 100 * fmean(value / upper - 1 for value, upper in pairs)


def measure(family: str, flags: argparse.Namespace) -> list[Outcome]:
    heading(family, "tasks", "best known", f"{flags.short:g} s", f"{flags.long:g} s", "peer (* is proven)")
    outcomes = []
    for case in warmed_up(family, flags.every):
        ours = run_ours(case, flags.short, flags.long)
        peer = None if flags.no_peer else run_peer(case, flags.long)
        outcomes.append(Outcome(len(case["problem"]["tasks"]), case["upper"], ours, peer))
        values = (f"{run.value:.0f}{'*' * run.is_proven}" if run else "" for run in (ours, peer))
        line(case["name"], outcomes[-1].tasks, case["upper"], ours.early, *values)
    return outcomes


def summarise(families: dict[str, list[Outcome]], short: float, long: float) -> None:
    heading(
        "family", "cases", f"above the best known, in {short:g} s", f"in {long:g} s", "proven",
        f"peer in {long:g} s", "peer proven", f"our {short:g} s equals or beats it",
    )  # fmt: skip
    verdicts, wins = [], []
    for family, outcomes in families.items():
        early = excess(family, [(each.ours.early, each.upper) for each in outcomes])
        late = excess(family, [(each.ours.value, each.upper) for each in outcomes])
        proven, of_peer = sum(each.ours.is_proven for each in outcomes), ["", "", ""]
        most_early, most_late = TARGETS[family]
        verdicts.append(
            (f"{family} within {most_early}% and {most_late}%", early <= most_early and late <= most_late)
        )
        if family in TO_PROVE:
            words, counts, share = TO_PROVE[family]
            if proofs := [each.ours.is_proven for each in outcomes if counts(each.tasks)]:
                verdicts.append((f"{family} proven in {words} ({fmean(proofs):.0%})", fmean(proofs) >= share))
        if peers := [(each.peer, each) for each in outcomes if each.peer]:
            found = [(peer.value, each.upper) for peer, each in peers if peer.value < math.inf]
            above = f"{excess(family, found):.2f}%" if found else ""
            missing = f" (no schedule in {len(peers) - len(found)})" * (len(found) < len(peers))
            won = [each.ours.early <= peer.value for peer, each in peers]
            peer_proven = sum(peer.is_proven for peer, _ in peers)
            of_peer = [above + missing, str(peer_proven), str(sum(won))]
            wins += won
            verdicts.append((f"{family} proven as often as by the peer", proven >= peer_proven))
        line(family, len(outcomes), f"{early:.2f}%", f"{late:.2f}%", proven, *of_peer)
    if wins:
        words = f"our {short:g} s equals or beats the peer's {long:g} s in 90% ({fmean(wins):.1%})"
        verdicts.append((words, fmean(wins) >= 0.9))
    for words, is_met in verdicts:
        verdict(words, is_met)


def plants(flags: argparse.Namespace) -> None:
    heading(PLANTS, "`greedy`", "upper", f"{flags.short:g} s", f"{flags.long:g} s", "of the way")
    is_met = True
    for case in warmed_up(PLANTS, flags.every):
        greedy = lateless.solve(case["problem"], algorithm="greedy").value
        ours = run_ours(case, flags.short, flags.long)
        share = (greedy - ours.value) / (greedy - case["upper"]) if greedy > case["upper"] else 1
        is_met &= share >= (0.9 if len(case["problem"]["tasks"]) <= 300 else 0.5)
        line(case["name"], greedy, case["upper"], ours.early, ours.value, f"{share:.1%}")
    verdict("90% of the way from `greedy` to upper up to 300 tasks, and half of it beyond", is_met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    every_family = [*TARGETS, PLANTS]
    parser.add_argument("--families", nargs="+", choices=every_family, default=every_family)
    parser.add_argument("--every", type=int, default=1, metavar="K", help="take every Kth case")
    parser.add_argument("--short", type=float, default=1, metavar="SECONDS", help="default 1")
    parser.add_argument("--long", type=float, default=10, metavar="SECONDS", help="default 10")
    parser.add_argument("--no-peer", action="store_true", help="run lateless alone")
    flags = parser.parse_args()
    if flags.every < 1 or not 0 < flags.short <= flags.long:
        parser.error("--every must be at least 1, and --short above 0 and at most --long")
    require_data()
    if measured := {family: measure(family, flags) for family in flags.families if family != PLANTS}:
        summarise(measured, flags.short, flags.long)
    if PLANTS in flags.families:
        plants(flags)


if __name__ == "__main__":
    main()
