"""The answer, and the words for each method."""

from dataclasses import dataclass

from ...core import Interval, Notes, with_warnings

METHOD_TITLES = {
    "student": "Student's (1908) t interval",
    "student_bootstrap_t": "the bootstrap-t interval (Efron 1981), never narrower than Student's",
    "welch": "Welch's (1947) t interval",
    "welch_bootstrap_t": "the bootstrap-t interval (Efron 1981), never narrower than Welch's (1947)",
    "log_welch": "Welch's (1947) t interval for the log of the ratio",
    "log_welch_bootstrap_t": "the bootstrap-t interval (Efron 1981) for the log ratio, never narrower than Welch's",
    "order_statistics": "the distribution-free interval between two order statistics (Thompson 1936)",
    "interpolated_order_statistics": "interpolated order statistics (Hettmansperger and Sheather 1986; Nyblom 1992)",
    "chi_square": "the chi-square interval for a normal population",
    "bonett": "Bonett's (2006) interval",
    "bonett_bootstrap_t": "Bonett's (2006) interval, widened where the bootstrap-t (Efron 1981) reaches further",
    "wilson_blaker": "Wilson's (1927) score interval, never narrower than Blaker's (2000) exact one",
    "wilson_clopper_pearson": "Wilson's (1927) score limit, never tighter than Clopper and Pearson's (1934) exact one",
    "tango_bonett_price": "Tango's (1998) score interval, never narrower than Bonett and Price's (2012)",
    "fisher_jackknife": "Fisher's (1921) z interval, widened where the jackknife finds a larger standard error",
    "expanded_bca": "the BCa bootstrap (Efron 1987), expanded for the sample size (Hesterberg 2015)",
    "delta": "the delta method's t interval",
    "design_t": "a t interval from the spread between the study's independent units",
    "design_bootstrap_t": "the bootstrap-t (Efron 1981) under the design, never narrower than the jackknife's t",
    "korn_graubard": "Korn and Graubard's (1998) exact interval on the effective sample size",
    "woodruff": "Woodruff's (1952) interval, from Korn and Graubard's (1998) for the share below",
    "jackknife_t": "the jackknife's t interval for g (Hedges 1981), on the scale that steadies its variance",
    "wilson_effective": "Wilson's (1927) score interval on the effective sample size",
    "miettinen_nurminen": "Miettinen and Nurminen's (1985) score interval",
    "cheap_bootstrap": "Lam's (2022) t interval from a few resamples",
}
_COMBINED = "mover_"


def combined(method: str) -> str:
    """The id of the method that merges two samples' intervals of this method."""
    return _COMBINED + method


@dataclass(frozen=True, repr=False)
class Estimate:
    """One estimate with one interval, as `estimate` and `estimate_effect` return it.

    Attributes
    ----------
    value : float
        The statistic of the data. It is the plug-in value, so a variance divides by n.
    interval : Interval
        The confidence limits, with their Monte Carlo errors. A one-sided interval is infinite at its open end.
    level : float
        The confidence level that was asked for.
    side : {"both", "lower", "upper"}
        Which limits were asked for.
    method : str
        A stable id of the method that was chosen, such as ``"student_bootstrap_t"``. The manual lists them.
    notes : tuple of Note
        Warnings, where the interval may mislead, and information such as the rows left out.

    References
    ----------
    Hjort (1991), section 3, sets out the rival intervals; `method_title` names the source of this one.

    Examples
    --------
    >>> e = bl.estimate([0] * 50)
    >>> e
    Estimate(0, 95% interval 0 to 0.07135, method='wilson_blaker')
    >>> e.method_title
    "Wilson's (1927) score interval, never narrower than Blaker's (2000) exact one"
    """

    value: float
    interval: Interval
    level: float
    side: str
    method: str
    notes: Notes

    @property
    def method_title(self) -> str:
        """The method in words, with its source, to follow "by" or "is" in a sentence."""
        if self.method.startswith(_COMBINED):
            own = METHOD_TITLES[self.method.removeprefix(_COMBINED)]
            return f"the MOVER interval (Newcombe 1998; Zou and Donner 2008), built from each sample's limits by {own}"
        return METHOD_TITLES[self.method]

    def __repr__(self) -> str:
        # Data with a large offset need more digits before the limits differ.
        numbers = (self.value, *self.interval)
        digits = next((d for d in range(4, 17) if len({f"{v:.{d - 1}g}" for v in numbers}) == len(set(numbers))), 17)
        value, low, high = (f"{number:.{digits}g}" for number in numbers)
        limits = {"both": f"interval {low} to {high}", "lower": f"lower limit {low}", "upper": f"upper limit {high}"}
        summary = f"Estimate({value}, {100 * self.level:g}% {limits[self.side]}, method={self.method!r})"
        return with_warnings(summary, self.notes)
