"""What solving gives: the result, its metrics, its check, its bottleneck and its words."""

from lateless.result.parts import Bottleneck, Metrics, Number, Progress, Row, SearchReport, StoppedBy
from lateless.result.result import Result

__all__ = ["Bottleneck", "Metrics", "Number", "Progress", "Result", "Row", "SearchReport", "StoppedBy"]
