"""Why a draft's latest task is late: the set Z that can have delayed it, and the chain that did.

Each task of the chain starts as its blocker ends. A schedule that keeps the chain's tasks on their
processors and its neighbours in their order is no better, so a better one must

- pin one of them to another processor,
- reverse two that are adjacent on a processor, or
- put one off until the rival that it held up in an exclusion group has ended.

A node decides one such question, each way. Once none is open, the chain consists of the node's own
pins and arcs, and the chain bound closes the node. So the branching is complete.
"""

from lateless.engine.compiling.jit import State, inner
from lateless.engine.structures.primitives import NEVER
from lateless.engine.thesis.kovalyov_xu.node import NONE, Node
from lateless.engine.thesis.kovalyov_xu.strategies import FOR_GRAPH, FOR_PROCESSOR, Draft
from lateless.instance.arrays import Flags


class Question(State):
    """Where does `task` run, if not on `processor`? Or, with a `blocker`: which of the two is first?"""

    task: int
    processor: int
    blocker: int


@inner
def latest_task(node: Node, draft: Draft) -> int:
    """Of equally late tasks the first, which has the shortest chain."""
    latest = draft.sequence[0]
    for task in draft.sequence:
        if draft.end[task] + node.tail[task] > draft.end[latest] + node.tail[latest]:
            latest = task
    return latest


@inner
def close_z(node: Node, draft: Draft, latest: int, in_z: Flags) -> None:
    """Z holds the latest task and, in turn, all that were placed before a member and end in its wait."""
    since, link = NEVER, latest
    for place in range(len(in_z)):
        task = draft.sequence[len(in_z) - 1 - place]
        in_z[task] = task == link or draft.end[task] > since
        if in_z[task]:
            since = min(since, node.release[task])
        if task == link:
            link = draft.blocker[task]


@inner
def choose_question(node: Node, draft: Draft, latest: int, question: Question) -> None:
    """Pins come first, since an order can only be forced on tasks that surely share a processor.

    The longest task is pinned first, and the pair that is most against its dues is ordered first.
    """
    longest, most_inverted = 0, -NEVER
    task, holds_processor = latest, False
    while task != NONE:
        blocker, run = draft.blocker[task], draft.end[task] - draft.start[task]
        queued = draft.waited_for[task] == FOR_PROCESSOR
        if node.pin[task] == NONE and (queued or holds_processor or run > node.duration[task]):
            if node.duration[task] > longest:
                longest = node.duration[task]
                question.task, question.processor, question.blocker = task, draft.processor[task], NONE
        elif longest == 0 and blocker != NONE and draft.waited_for[task] != FOR_GRAPH:
            inversion = node.tail[task] - node.tail[blocker]
            if inversion > most_inverted:
                most_inverted = inversion
                question.task, question.blocker = task, blocker
        task, holds_processor = blocker, queued
