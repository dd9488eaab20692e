"""A Python object that C++ owns."""

import re
from collections import Counter


class Tally:
    """Counts the words of the texts that it is given."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def add(self, text: str) -> None:
        self.counts.update(re.findall(r"\w+", text.lower()))

    def commonest(self, limit: int) -> list[tuple[str, int]]:
        return self.counts.most_common(limit)
