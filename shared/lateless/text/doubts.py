"""Marks the warnings that could change the plan. The mark is part of the text, so it survives any format."""

_MARK = "Check: "


def doubt(warning: str) -> str:
    """For a guess or an omission that gives another plan if it is wrong."""
    return f"{_MARK}{warning}"


def is_doubt(warning: str) -> bool:
    return warning.startswith(_MARK)


def unmarked(warning: str) -> str:
    return warning.removeprefix(_MARK)
