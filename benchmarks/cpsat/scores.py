"""What `auto` and CP-SAT reached on each case, as CSV and as Markdown tables."""

import csv
import math
import statistics
from pathlib import Path
from typing import NamedTuple

TOLERANCE = 1e-6


class Outcome(NamedTuple):
    """Without a schedule, the value is infinite and the bound is minus that."""

    value: float
    bound: float
    seconds: float

    @property
    def gap(self) -> float:
        return self.value - self.bound

    @property
    def proven(self) -> bool:
        return self.gap < TOLERANCE / 2


class Match(NamedTuple):
    name: str
    mean_duration: float
    auto: Outcome
    peer: Outcome

    @property
    def lost(self) -> bool:
        return self.auto.value > self.peer.value + TOLERANCE / 2


def read_outcomes(path: Path, prefix: str = "") -> dict[str, Outcome]:
    with path.open(newline="") as file:
        return {
            row["file"].removesuffix(".json"): Outcome(
                float(row[f"{prefix}value"] or math.inf),
                float(row[f"{prefix}lower_bound"] or -math.inf),
                float(row[f"{prefix}seconds"]),
            )
            for row in csv.DictReader(file)
        }


def write_matches(path: Path, matches: list[Match]) -> None:
    fields = [f"{who}_{what}" for who in ("auto", "cpsat") for what in ("value", "lower_bound", "seconds")]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["file", "mean_duration", *fields])
        writer.writerows([match.name, match.mean_duration, *match.auto, *match.peer] for match in matches)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def print_match(match: Match) -> None:
    sides = (
        f"{side.value:.10g} | {side.bound:.10g} | {side.seconds:.4f}"
        if side.value < math.inf
        else f"none | none | {side.seconds:.4f}"
        for side in (match.auto, match.peer)
    )
    print_row(match.name, *sides)


def print_match_heading(title: str) -> None:
    print_heading(title, "`auto` value", "bound", "s", "CP-SAT value", "bound", "s")


def summarise(family: str, matches: list[Match]) -> None:
    held = sum(not match.lost for match in matches)
    better = sum(match.auto.value < match.peer.value - TOLERANCE / 2 for match in matches)
    proofs, peer_proofs = sum(m.auto.proven for m in matches), sum(m.peer.proven for m in matches)
    scheduled = [match for match in matches if match.peer.value < math.inf]
    gap = sum(match.auto.gap / match.mean_duration for match in scheduled)
    peer_gap = sum(match.peer.gap / match.mean_duration for match in scheduled)
    both = [match for match in matches if match.auto.proven and match.peer.proven]
    met = {"value": held >= 0.95 * len(matches), "gap": gap <= peer_gap / 4}
    times = "none"
    if both:
        median = statistics.median(match.auto.seconds for match in both)
        peer_median = statistics.median(match.peer.seconds for match in both)
        times = f"{1000 * median:.2f} : {1000 * peer_median:.0f} (1/{peer_median / median:.3g})"
    if family == "all":
        met |= {"proofs": proofs >= peer_proofs, "time": not both or median <= peer_median / 50}
    missed = [target for target, reached in met.items() if not reached]
    print_row(
        family,
        len(matches),
        f"{held} ({held / len(matches):.0%})",
        better,
        f"{proofs} : {peer_proofs}",
        f"{gap:.2f} : {peer_gap:.2f}" + (f" ({gap / peer_gap:.3f})" if peer_gap else ""),
        len(both),
        times,
        f"missed: {', '.join(missed)}" if missed else "met",
    )


def report(matches: list[Match]) -> None:
    print("\nPairs are `auto` : CP-SAT. Targets for a family: equal or better in 95%, 1/4 of the gap.")
    print("Over all, also: as many proofs, and 1/50 of the median time where both prove.")
    print_heading(
        *("family", "cases", "equal or better", "better", "proofs", "summed gap"),
        *("both prove", "their median ms", "targets"),
    )
    for family in dict.fromkeys(match.name.split("/")[0] for match in matches):
        summarise(family, [match for match in matches if match.name.startswith(f"{family}/")])
    summarise("all", matches)
    for title, losses in {
        "worse value": [match for match in matches if match.lost],
        "only CP-SAT proves": [m for m in matches if m.peer.proven and not m.auto.proven and not m.lost],
    }.items():
        if losses:
            print_match_heading(f"Losses: {title}")
        for match in losses:
            print_match(match)
