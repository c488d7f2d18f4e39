"""The weird bootstrap beside R's censboot, and the Cox posteriors beside one lifelines fit."""

from collections.abc import Iterator
from functools import partial

from lifelines import CoxPHFitter

import engine as bl

from .timing import HEADER, Comparison, r_seconds, seconds

_WEIRD_DRAWS = 2000
_EFFECTIVE_DRAWS = 1000
_COX_DRAWS = 1200

# As in the example of censboot's help page: each replicate refits Kaplan-Meier by group and reads it at a time.
_R_SETUP = """
suppressMessages({{library(boot); library(survival)}})
time <- c({time}); event <- c({event}); group <- c({group})
curves <- survfit(Surv(time, event) ~ group)
at_ten <- function(data, strata) summary(survfit(Surv(data[, 1], data[, 2]) ~ strata), times = 10, extend = TRUE)$surv
"""
_R_WORK = f"censboot(cbind(time, event), at_ten, R = {_WEIRD_DRAWS}, F.surv = curves, strata = group, sim = 'weird')"


def weird_bootstrap() -> Comparison:
    table = bl.load_example("leukemia")
    time, event, group = table["weeks"], table["relapse"], table["treatment"]

    def ours() -> object:
        groups = bl.survival_groups(time, event, group, method="weird", draws=_WEIRD_DRAWS, rng=1)
        return [curves.at(10) for curves in groups.curves.values()]

    columns = {"time": time, "event": event, "group": group.factorize(sort=True)[0] + 1}
    setup = _R_SETUP.format(**{name: ", ".join(map(str, values)) for name, values in columns.items()})
    work = f"weird bootstrap, leukemia data, {_WEIRD_DRAWS:,} draws"
    return Comparison(work, "R's censboot", seconds(ours), r_seconds(setup, _R_WORK), 1 / 200)


def cox_on_rossi() -> Iterator[Comparison]:
    frame = bl.load_example("rossi").frame
    covariates = [name for name in frame.columns if name not in ("week", "arrest")]
    theirs = seconds(lambda: CoxPHFitter().fit(frame, "week", "arrest"))
    for method, form, limit in (("poisson", "Poisson", 5), ("binomial", "binomial", 25)):
        fit = partial(
            bl.cox, frame, time="week", event="arrest", covariates=covariates, method=method, draws=_COX_DRAWS, rng=1
        )
        effective = fit().coefficients["fin"].effective_size
        if effective < _EFFECTIVE_DRAWS:
            raise RuntimeError(f"The {form} form gave only {effective:.0f} effective draws.")
        work = f"Cox on Rossi, {form} form, {effective:,.0f} effective draws"
        yield Comparison(work, "one lifelines fit", seconds(fit), theirs, limit)


def comparisons() -> Iterator[Comparison]:
    yield weird_bootstrap()
    yield from cox_on_rossi()


if __name__ == "__main__":
    print(HEADER, *(comparison.row() for comparison in comparisons()), sep="\n")
