"""What a project file says and a problem cannot hold: one warning for each kind, with the names."""

from lateless.text.quoting import listed

_TEXTS = {
    "no calendar": "The file has no calendar, so Monday to Friday, 8 to 12 and 13 to 17 was taken; "
    "see --calendar.",
    "from finish": "The file is scheduled back from its finish. This plan runs forward from its start.",
    "wider clock": "These tasks work outside the project's calendar: {}. So the makespan and lateness count "
    "those hours too, and each calendar is a resource that its tasks use.",
    "lag tasks": "A lag on another calendar than the plan's is a task of its own, before {}.",
    "lag converted": "A link into these tasks counts on another calendar than the plan's. It is exact only "
    "at the dates in the file: {}.",
    "by hand": "These tasks were placed by hand. They start no earlier than in the file, and may "
    "start later: {}.",
    "link broken": "In the file these tasks come earlier than their links allow. Here the links hold: {}.",
    "late as possible": 'These tasks are "as late as possible", but start as soon as they can: {}.',
    "hard date": "A date by which these tasks must start or finish is a due, which can be missed: {}.",
    "levelled": "The levelling delays of these tasks are dropped, since the plan is levelled anew: {}.",
    "split": "The dates of these tasks in the file do not fit their durations, as after a split. They are "
    "planned by their durations, in one piece: {}.",
    "priority": "The priorities of these tasks are not used: {}.",
    "inactive": "These tasks are inactive. They take no time, and only pass their links on: {}.",
    "no duration": "These tasks have no duration, dates or work, and are milestones: {}.",
    "other file": "These tasks stand for work in another file, which is not read. They keep their dates: {}.",
    "lost link": "These tasks follow one that is not in the file, and that link is dropped: {}.",
    "summary start": "A link from the start of these summaries counts from the subtask that starts first in "
    "the file: {}.",
    "summary staff": "The resources of these summaries are not held: {}.",
    "lost resource": "These tasks are assigned to a resource that is not in the file: {}.",
    "part time": "A resource works on only a part of these tasks, but is held for all of each: {}.",
    "together": "These tasks advance only while all their resources work, where Project lets each "
    "work alone: {}.",
    "in turns": "The resources of these tasks have different weeks. They advance while any "
    "of them works: {}.",
    "overbooked": "A single task asks for more of these resources than there is, and takes all of it: {}. "
    "--resource NAME=COUNT gives more.",
    "availability": "The availability of these resources changes or ends, but is taken as constant: {}.",
    "no status date": "The file has no status date, so work that is left may lie before work that is "
    "finished; see --now.",
    "overdue": "These tasks were to be worked on before the status date, and now follow it: {}; see --now.",
}


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, kind: str, name: str = "") -> None:
        self._names.setdefault(kind, {})[name] = None

    def warnings(self) -> list[str]:
        kinds = sorted(self._names, key=list(_TEXTS).index)
        return [_TEXTS[kind].format(listed(list(self._names[kind]), 3)) for kind in kinds]
