"""The problem document, and the stages that check it and turn it into arrays."""

from lateless.problem.problem import Problem

__all__ = ["Problem"]
