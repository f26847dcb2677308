"""`brucker-garey-johnson` at scale, and `kovalyov-xu` on cases of the thesis's size.

Trees: random in-trees of equal tasks with random dues, listed in random order, on 16 processors.
The time is the mean CPU time of `lateless.solve` on a `Problem`, with the check and the result's
rows. Ten calls on the small tree and one on the large take turns, so that both meet the same noise.
One `els-iit` pass over the same tree is the baseline. The target is a proof at 1,000,000 tasks, in
at most 15 times the time for 100,000.

Small cases: 10 tasks on 2 processors of speeds 1 and 2, with arcs, exclusions and pins
(`cases.mixed`), and the same without their windows, which leaves the bounds less to work with.
Each gets 1 s. `greedy` is the baseline. The target is a proof in 95% of the cases.
"""

import argparse
import random
import statistics
import time

import lateless
from benchmarks import cases
from benchmarks.cases import Document
from lateless.engine import warm_up
from lateless.problem.document import AlgorithmName

PROCESSORS = 16
ROUNDS = 3


def in_tree(count: int, seed: int = 0) -> Document:
    rng = random.Random(seed)
    last_due = 7 * count // PROCESSORS
    tasks: list[Document] = [
        {"id": index, "duration": 7, "due": rng.randint(0, last_due), "after": []} for index in range(count)
    ]
    for index in range(1, count):
        tasks[rng.randrange(index)]["after"].append(index)
    rng.shuffle(tasks)
    return {"processors": PROCESSORS, "tasks": tasks}


def without_windows(problem: Document) -> Document:
    tasks = [{key: task[key] for key in task.keys() - {"release", "due"}} for task in problem["tasks"]]
    return problem | {"objective": "makespan", "tasks": tasks}


def mean_times(problems: list[lateless.Problem], algorithm: AlgorithmName) -> tuple[list[float], bool]:
    """The CPU time of a solve for each problem, and whether all were proven."""
    problems = [problem.replace(algorithm=algorithm, time_limit=60) for problem in problems]
    times, proven = [0.0] * len(problems), True
    for _ in range(ROUNDS):
        for index, problem in enumerate(problems):
            calls, began = len(problems[-1].tasks) // len(problem.tasks), time.process_time()
            for _ in range(calls):
                proven &= lateless.solve(problem).status == "optimal"
            times[index] += (time.process_time() - began) / (calls * ROUNDS)
    return times, proven


def trees(sizes: tuple[int, int]) -> None:
    problems = [lateless.Problem.from_dict(in_tree(count)) for count in sizes]
    times, proven = mean_times(problems, "brucker-garey-johnson")
    baselines, _ = mean_times(problems, "els-iit")
    print("| tasks | `brucker-garey-johnson` s | `els-iit` s | ratio |\n|---|---|---|---|")
    for count, seconds, baseline in zip(sizes, times, baselines, strict=True):
        print(f"| {count:,} | {seconds:.3f} | {baseline:.3f} | {seconds / baseline:.2f} |")
    print(f"\nProven optimal: {'yes' if proven else 'no'}.", end=" ")
    growth = times[1] / times[0]
    verdict = "met" if growth <= 15 and proven else "missed"
    print(f"The time grows {growth:.1f} times. Target, a proof and at most 15 times: {verdict}.\n")


def small_cases(count: int) -> None:
    print("| objective | cases | `kovalyov-xu` proves | `greedy` optimal | median nodes | most nodes", end="")
    print(" | median ms | longest ms | target, 95% |\n" + "|---" * 9 + "|")
    dated = [cases.mixed(10, 2, seed) for seed in range(count)]
    for problems in dated, [without_windows(problem) for problem in dated]:
        results = [lateless.solve(problem, algorithm="kovalyov-xu", time_limit=1) for problem in problems]
        greedy = [lateless.solve(problem, algorithm="greedy").value for problem in problems]
        proven = sum(result.status == "optimal" for result in results) / count
        matched = sum(value == result.lower_bound for value, result in zip(greedy, results, strict=True))
        nodes = [result.search.iterations for result in results]
        times = [1000 * result.search.seconds for result in results]
        print(
            f"| {results[0].objective} | {count} | {proven:.1%} | {matched / count:.1%} "
            f"| {statistics.median(nodes):.0f} | {max(nodes):,} | {statistics.median(times):.2f} "
            f"| {max(times):.1f} | {'met' if proven >= 0.95 else 'missed'} |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="a tenth of the tasks and of the cases")
    quick = parser.parse_args().quick
    warm_up()
    trees((10_000, 100_000) if quick else (100_000, 1_000_000))
    small_cases(100 if quick else 1000)


if __name__ == "__main__":
    main()
