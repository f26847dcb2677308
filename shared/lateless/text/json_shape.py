"""How deep and how large a JSON text is, found without building its values."""

from typing import NamedTuple

import numpy as np

_STRUCTURE = b'"[]{},:'
_THE_REST = bytes(sorted(set(range(256)) - set(_STRUCTURE)))
_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_STEP = 2**20


class Shape(NamedTuple):
    depth: int
    values: int  # an empty list or object counts twice
    keys: int
    objects: int
    children: int  # the lists and objects directly within the outermost one


def shape_of(text: bytes) -> Shape:
    signs = skeleton(text)
    objects = signs.count(b"{")
    values = 1 + signs.count(b",") + signs.count(b"[") + objects
    depth, children = _levels(signs.translate(_ONE_KIND_OF_BRACKET, b",:"))
    return Shape(depth, values, signs.count(b":"), objects, children)


def skeleton(text: bytes) -> bytes:
    """The brackets, commas and colons outside strings."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    # Dropping two quotes that touch leaves every other sign on its side, and empties most strings.
    signs = text.translate(None, _THE_REST).replace(b'""', b"")
    if b'"' not in signs:
        return signs
    codes = np.frombuffer(signs, np.uint8)
    quote = codes == ord('"')
    quote |= np.logical_xor.accumulate(quote)
    return codes[~quote].tobytes()


def _levels(brackets: bytes) -> tuple[int, int]:
    deepest = depth = children = 0
    for first in range(0, len(brackets), _STEP):
        steps = 92 - np.frombuffer(brackets[first : first + _STEP], np.int8)  # "[" is 91 and "]" is 93
        depths = steps.cumsum() + depth
        children += int(np.count_nonzero(steps[depths == 2] > 0))
        deepest, depth = max(deepest, int(depths.max())), int(depths[-1])
    return deepest, children
