"""How far a run has come, and the bar that shows it."""

import sys
from dataclasses import dataclass
from typing import Literal

from tqdm import tqdm

# The solves of a fit or a scan are too short for a bar of their own.
SECONDS_BEFORE_BAR = 0.5
SECONDS_BETWEEN_BARS = 0.1


@dataclass(frozen=True)
class Progress:
    """A run after one of its steps. It prints as one line."""

    event: Literal["iterated", "snapshot", "refined", "restarted", "cancelled", "ended"]
    """What the step did. A transient that is refined starts again, and so do its snapshots."""
    iterations: int
    """Sweeps of a steady run, or time steps."""
    residual: float | None
    """The estimated error of a steady iteration, or the relative change in the last time step."""
    time: float | None
    """The time that a transient has reached, s."""
    share: float
    """The share of the iterations that is done, from 0 to 1."""
    seconds_left: float | None
    """How long the others may take, once their pace is known."""
    message: str
    """All this in words."""

    def __str__(self) -> str:
        return self.message


class Bar:
    """One line on stderr that is redrawn, and is gone at the end.

    `is_wanted=None` shows it on a terminal and in a notebook, but not in a log.
    """

    def __init__(self, label: str, is_wanted: bool | None) -> None:
        if is_wanted is None:
            is_wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
            delay = SECONDS_BEFORE_BAR
        else:
            delay = 0
        self._bar = None
        if is_wanted:
            self._bar = tqdm(
                desc=label,
                total=1.0,
                leave=False,
                delay=delay,
                miniters=0,
                mininterval=SECONDS_BETWEEN_BARS,
                bar_format="{desc} |{bar:20}| {elapsed}{postfix}",
            )

    def show(self, progress: Progress) -> None:
        """Take up the state after a step."""
        if self._bar is not None:
            self._bar.set_postfix_str(progress.message, refresh=False)
            self._bar.n = progress.share
            self._bar.last_print_n = 0
            self.tick()

    def tick(self) -> None:
        """Keep the clock going within a long step."""
        if self._bar is not None:
            self._bar.update(0)

    def close(self) -> None:
        """Clear the line."""
        if self._bar is not None:
            self._bar.close()
