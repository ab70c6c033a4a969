"""A measured figure beside its reference, and the table that shows them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

Unit = Callable[[float], str]


def _digits(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def seconds(value: float) -> str:
    for name, size in (("h", 3600.0), ("min", 60.0), ("s", 1.0), ("ms", 1e-3)):
        if value >= size * (2 if size > 1 else 1):
            return f"{_digits(value / size)} {name}"
    return f"{_digits(value * 1e6)} µs"


def count(value: float) -> str:
    return f"{value:,.0f}"


def per_second(value: float) -> str:
    return f"{value:,.0f}/s"


def megabytes(value: float) -> str:
    return f"{_digits(value / 1e6)} MB"


def gigabytes_per_second(value: float) -> str:
    return f"{_digits(value / 1e9)} GB/s"


@dataclass(frozen=True)
class Goal:
    text: str
    met: bool


@dataclass(frozen=True)
class Figure:
    name: str
    unit: Unit
    value: float
    reference: float | None = None
    # Bounds on the ratio, and on the figure itself.
    at_most: float | None = None
    at_least: float | None = None
    under: float | None = None

    @property
    def ratio(self) -> float | None:
        return self.value / self.reference if self.reference else None

    @property
    def goals(self) -> list[Goal]:
        ratio = self.ratio
        goals = []
        if self.at_most is not None:
            goals.append(Goal(f"≤ {self.at_most:,g}x", ratio is not None and ratio <= self.at_most))
        if self.at_least is not None:
            met = ratio is not None and ratio >= self.at_least
            goals.append(Goal(f"≥ {self.at_least:,g}x", met))
        if self.under is not None:
            goals.append(Goal(f"< {self.unit(self.under)}", self.value < self.under))
        return goals

    @property
    def missed(self) -> bool:
        return not all(goal.met for goal in self.goals)

    def line(self) -> str:
        ratio = self.ratio
        return _line(
            self.name,
            self.unit(self.value),
            "" if self.reference is None else self.unit(self.reference),
            "" if ratio is None else f"{ratio:,.{0 if ratio >= 100 else 3 if ratio < 2 else 2}f}x",
            ", ".join(goal.text for goal in self.goals),
            "MISSED" if self.missed else "met" if self.goals else "",
        )


def _line(name: str, value: str, reference: str, ratio: str, goal: str, verdict: str) -> str:
    return f"  {name:<44}{value:>11}{reference:>11}{ratio:>9}  {goal:<19}{verdict}".rstrip()


HEADING = _line("", "figure", "reference", "ratio", "goal", "")


def closing_line(figures: Iterable[Figure]) -> str:
    judged = [figure for figure in figures if figure.goals]
    return f"{sum(not figure.missed for figure in judged)} of {len(judged)} goals met"
