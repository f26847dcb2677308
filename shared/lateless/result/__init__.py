"""What solving gives: the result, its metrics, its check, its bottleneck and its words."""

from lateless.result.parts import Bottleneck, Changes, Metrics, Number, Progress, Row, SearchReport, StoppedBy
from lateless.result.result import Result

__all__ = [
    "Bottleneck",
    "Changes",
    "Metrics",
    "Number",
    "Progress",
    "Result",
    "Row",
    "SearchReport",
    "StoppedBy",
]
