"""The strata of a Cox regression, each of which has a baseline hazard of its own."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...core import Floats, InputError, Ints, listed, quoted
from ...data import Design, level_name


@dataclass(frozen=True, eq=False)
class Strata:
    values: pd.DataFrame  # a row for each stratum, and a column for each column that defines them
    centres: Floats  # the standardised covariates at which each one's baseline lies
    order: Ints  # of the design's rows in the risk sets

    @classmethod
    def of(cls, design: Design, columns: Sequence[Hashable], numbers: Ints, order: Ints, z: Floats) -> "Strata":
        """`numbers` gives each row's stratum, and `z` comes in `order`."""
        counts = np.bincount(numbers)
        starts = np.cumsum(counts) - counts
        centres = np.add.reduceat(z, starts) / counts[:, None]
        within = z - np.repeat(centres, counts, axis=0)
        sizes, directions = np.linalg.eigh(within.T @ within / len(z))
        if sizes[0] < 1e-12:
            names = [name for name, part in zip(design.names, directions[:, 0], strict=True) if abs(part) > 1e-3]
            fault = "doesn't vary" if len(names) == 1 else "move together"
            raise InputError(
                f"{listed(map(quoted, names))} {fault} within the strata of {listed(map(quoted, columns))}, so the "
                "effect can't be told from their baselines. Remove a covariate, or choose wider strata."
            )
        return cls(design.frame[list(columns)].iloc[order[starts]], centres, order)

    def find(self, profile: Mapping[Any, Any]) -> int:
        """The stratum to which a profile belongs."""
        matches = np.ones(len(self.values), bool)
        for name, column in self.values.items():
            if name not in profile:
                raise InputError(
                    f"Each stratum has its own baseline, so the profile needs a value of {quoted(name)}, such as "
                    f"{quoted(level_name(column.iloc[0]))}."
                )
            matches &= (column == profile[name]).to_numpy(dtype=bool)
            if not matches.any():
                raise InputError(f"No such stratum has the value {quoted(profile[name])} in {quoted(name)}.")
        return int(matches.argmax())

    def name(self, number: int) -> str:
        return quoted(", ".join(map(level_name, self.values.iloc[number])))
