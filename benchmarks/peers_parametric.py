"""The batched Poisson refits of the prostate counts beside a loop over R's glm.fit."""

from collections.abc import Iterator

import engine as bl

from .timing import HEADER, Comparison, r_seconds, seconds

REFITS = 4000

# R starts each refit from the fit to the data, as we do, and forms the same weights, Efron (2012), (5.9).
_R_SETUP = """
y <- c({counts}); X <- cbind(1, poly(c({centres}), 4)); family <- poisson()
fit <- glm.fit(X, y, family = family); mu <- fit$fitted.values; eta <- log(mu)
"""
_R_WORK = f"""
delta <- numeric({REFITS})
for (i in seq_along(delta)) {{
  m <- glm.fit(X, rpois(length(mu), mu), start = fit$coefficients, family = family)$fitted.values
  delta[i] <- sum((log(m) - eta) * (m + mu)) - 2 * sum(m - mu)
}}
weights <- exp(delta - max(delta))
"""


def comparisons() -> Iterator[Comparison]:
    table = bl.load_example("prostate")

    def ours() -> object:
        # The calls of the page, which also give Fdr(3), its BCa weights and the verdict on the weights.
        model = bl.PolynomialCounts(table["z"], table["genes"], degree=4)
        return bl.reweight(bl.replicate(model, draws=REFITS, rng=1), ("fdr", 3))

    setup = _R_SETUP.format(counts=", ".join(map(str, table["genes"])), centres=", ".join(map(str, table["z"])))
    work = f"{REFITS:,} prostate M4 refits with their weights"
    yield Comparison(work, "a loop over R's `glm.fit`", seconds(ours), r_seconds(setup, _R_WORK), 1 / 25)


if __name__ == "__main__":
    print(HEADER, *(comparison.row() for comparison in comparisons()), sep="\n")
