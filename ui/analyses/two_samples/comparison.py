"""What the Two samples page compares, and its words for that."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from engine import Table
from engine.core import Notes
from ui.runtime.recipe import Recipe, bl
from ui.shared.design import ChosenDesign
from ui.shared.statistic import ChosenStatistic

Values: TypeAlias = pd.Series | pd.DataFrame

_NO_EFFECT = {"ratio": 1.0, "odds_ratio": 1.0, "superiority": 0.5}
_JOINTS = {"ratio": " / ", "odds_ratio": " / ", "superiority": " over "}
_NAMES = {"hedges_g": "effect size Hedges' g", "superiority": "probability of superiority"}
_RISKS = {"difference": "risk difference", "ratio": "risk ratio", "odds_ratio": "odds ratio"}


@dataclass(frozen=True)
class Comparison:
    samples: tuple[Recipe[Values], Recipe[Values]]
    names: tuple[str, str]
    measure: str  # what the values are, for an axis
    statistic: ChosenStatistic
    effect: str
    outcome: str  # what is counted, if proportions are compared
    paired: bool
    subject: Recipe[pd.Series] | None  # the ids that match the pairs
    design: ChosenDesign
    notes: Notes = ()

    @property
    def keywords(self) -> dict[str, Any]:
        """For `two_sample` and `estimate_effect`."""
        return {"effect": self.effect, "paired": self.paired, **self._matching, **self.design.arguments}

    @property
    def _matching(self) -> dict[str, Any]:
        return {"names": self.names} | ({} if self.subject is None else {"subject": self.subject})

    @property
    def pairing(self) -> str:
        """What is taken in each pair."""
        return "ratio" if self.effect == "ratio" and not self.outcome else "difference"

    @property
    def pairs(self) -> Recipe[Table]:
        """The complete ones."""
        return bl.paired_sample(*self.samples, effect=self.pairing, **self._matching)

    @property
    def rests_on_pairs(self) -> bool:
        """Whether the pairs' differences or ratios settle the effect, so that one prior for those will do."""
        return self.paired and self.effect in (self.pairing, "superiority")

    @property
    def within_pairs(self) -> bool:
        """Whether the effect is shown as a statistic of those."""
        return self.paired and self.effect == self.pairing and not self.outcome

    @property
    def analysed(self) -> list[Recipe[Values]]:
        """The samples that the statistic is taken of."""
        if not self.paired:
            return list(self.samples)
        return [self.pairs[name] for name in ([self.pairing] if self.within_pairs else ["x", "y"])]

    @property
    def no_effect(self) -> float:
        return _NO_EFFECT.get(self.effect, 0.0)

    @property
    def contrast(self) -> str:
        return _JOINTS.get(self.effect, " − ").join(self.names)

    @property
    def heading(self) -> str:
        if self.outcome:
            return f"{_RISKS[self.effect]} for {self.outcome}"
        if self.effect in _NAMES:
            return _NAMES[self.effect]
        if self.paired:
            return f"{self.statistic.name} of the {self.effect}s"
        return f"{self.effect} {'of' if self.effect == 'ratio' else 'in'} the {self.statistic.name}"

    @property
    def quantity(self) -> str:
        return f"{self.heading} ({self.contrast})"

    @property
    def reading(self) -> str:
        """What the effect means and how pairs were made, where the quantity's name doesn't say."""
        ahead = "the first of a pair" if self.paired else "a value from the first sample"
        meanings = {
            "hedges_g": "Hedges' g is the difference of the means in pooled standard deviations.",
            "superiority": f"Superiority is the chance that {ahead} is the larger, so 0.5 is no effect.",
        }
        pairing = "Paired row by row." if self.subject is None else "Paired by subject."
        return f"{meanings.get(self.effect, '')} {pairing * self.paired}".strip()
