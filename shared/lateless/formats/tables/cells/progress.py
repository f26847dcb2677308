"""The words that say how far a task has got."""

import re
from typing import Any, Literal

Status = Literal["finished", "dropped", "failed", "begun", "open"]

_WORDS: dict[Status, str] = {
    "finished": "done, finish, complete, completed, finished, closed, resolved, delivered, achieved, "
    "cached, success, succeeded, "
    "shipped, erledigt, fertig, abgeschlossen, terminé, terminée, fait, terminado, terminada, completado, "
    "completada, "
    "completo, hecho, "
    "finalizado, finalizada, concluído, concluída, готово, выполнено, завершено, 完了, 完成, 已完成, 완료",
    "dropped": "cancelled, cancelled by, canceled, dropped, won t do, wont do, rejected, abandoned, "
    "obsolete, descoped, storniert, annulé, cancelado, cancelada, отменено",
    "failed": "failed, timeout, aborted, error, out of memory, node fail",
    "begun": "in progress, inprogress, started, doing, ongoing, on going, active, running, wip, review, "
    "in review, testing, on track, at risk, in arbeit, en cours, en curso, en progreso, en proceso, "
    "em andamento, в работе, 進行中, 进行中",
    "open": "to do, todo, not started, notstarted, not yet started, planned, open, pending, new, backlog, "
    "ready, waiting, blocked, on hold, scheduled, queued, upcoming, future, incomplete, not done, "
    "planejado, planificado, "
    "not finish, not finished, not completed, "
    "delayed, late, "
    "overdue, offen, geplant, à faire, pendiente, pendente, не начато, 未着手, 未开始",
}
_STATUSES = {word: status for status, words in _WORDS.items() for word in words.split(", ")}


def status_of(cell: Any) -> Status | None:
    """Case, punctuation and symbols such as a tick do not count."""
    return _STATUSES.get(" ".join(re.findall(r"[^\W\d_]+", str(cell)[:40].lower())))
