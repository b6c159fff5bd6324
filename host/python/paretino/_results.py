"""What a study gives back."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Probe:
    """One setting, and what it gave."""

    id: int
    """From 1."""
    setpoints: dict[str, Any]
    """As reached, by name: a float, or a category's name."""
    values: dict[str, float | None]
    """The objectives, then the limits; None where there is no reading."""
    state: Literal["pending", "measured", "failed", "retracted"]
    readings: dict[str, float]
    """The side readings."""
    reason: str | None
    """Why it failed or was withdrawn, if that is known."""
    allowed: bool
    """Whether the study as it is now would let these setpoints go to a rig, `max_move` aside."""


@dataclass(frozen=True)
class Prediction:
    """What the model expects of an objective or limit. Both are None if it was never measured."""

    mean: float | None
    deviation: float | None


@dataclass(frozen=True)
class Imported:
    """What a table has added."""

    added: list[int]
    """The ids of the new probes."""
    filled: int
    """How many rows gave a measured probe a reading that it lacked."""
    repeated: int
    """How many the run held already."""
    unmeasured: int
    """How many have no result yet."""
    answered: list[int] = field(default_factory=list)
    """The ids of the pending probes that a row has answered."""
