"""Small pieces of the reader's messages and notes."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


def listing(items: Sequence[object], most: int = 5) -> str:
    """A, B and C; or the first few and how many more."""
    shown = [str(item) for item in items[:most]]
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def quoted(text: object) -> str:
    line = " ".join(str(text).split())
    return f'"{line if len(line) <= 60 else line[:57] + "..."}"'


def suggestion(wanted: str, names: Iterable[str]) -> str:
    """The nearest name as a question, or else the names there are."""
    by_key = {name.casefold(): name for name in names}
    nearest = get_close_matches(wanted.casefold(), by_key, n=1)
    if nearest:
        return f"Did you mean {quoted(by_key[nearest[0]])}?"
    return f"Choose from {listing(list(by_key.values()), 12)}."
