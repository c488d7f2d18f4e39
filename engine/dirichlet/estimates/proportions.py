"""Intervals for a proportion, and for the difference of two in paired data."""

import math

from scipy import optimize, stats
from scipy.special import betainc, betaincinv

from .limits import Limits, Request


def proportion_limits(count: int, n: int, request: Request) -> Limits:
    """Wilson's limits alone cover as little as 84% near 0 and 1. With the exact ones they never fall short."""
    low, high = _low(count, n, request), 1 - _low(n - count, n, request)
    return Limits("wilson_blaker" if request.two_sided else "wilson_clopper_pearson", count / n, low, high)


def _low(count: int, n: int, request: Request) -> float:
    if count == 0:
        return 0.0
    z = request.z
    wilson = (count + z * z / 2 - z * math.sqrt(count * (n - count) / n + z * z / 4)) / (n + z * z)
    return min(wilson, _exact_low(count, n, request))


def _exact_low(count: int, n: int, request: Request) -> float:
    """Clopper and Pearson's limit, which Blaker (2000) raises by what the opposite tail leaves unspent."""
    start, stop = (float(betaincinv(count, n - count + 1, share * request.tail)) for share in (1, 2))
    if not request.two_sided:
        return start
    opposite = int(stats.binom.ppf(request.tail, n, start))  # the counts below this are in the opposite tail

    def below(k: int, p: float) -> float:
        return float(betainc(n - k + 1, k, 1 - p)) if 0 < k <= n else float(k > 0)

    def accepts(p: float) -> float:
        own = 1 - below(count, p)
        return max(own + below(opposite, p) - 2 * request.tail, own - below(opposite + 1, p))

    if accepts(start) >= 0 or accepts(stop) <= 0:
        return start if accepts(start) >= 0 else stop
    return float(optimize.brentq(accepts, start, stop, xtol=1e-16))


def paired_difference_limits(only_first: int, only_second: int, n: int, request: Request) -> Limits:
    """From the counts of pairs in which only the first, or only the second, is a one."""
    low, high = _paired_low(only_first, only_second, n, request.z), -_paired_low(only_second, only_first, n, request.z)
    return Limits("tango_bonett_price", (only_first - only_second) / n, low, high)


def _paired_low(first: int, second: int, n: int, z: float) -> float:
    """The lower of Tango's (1998) limit and Bonett and Price's (2012). Tango's is too tight after a pair or two."""
    if second == n:
        return -1.0

    def excess(difference: float) -> float:
        b = (2 * n - first + second) * difference - first - second
        share = (math.sqrt(max(b * b + 8 * n * second * difference * (1 - difference), 0)) - b) / (4 * n)
        variance = n * (2 * share + difference * (1 - difference))
        return first - second - n * difference - z * math.sqrt(max(variance, 0))

    nearest = (first - second - 1e-6) / n
    score = float(optimize.brentq(excess, -1, nearest, xtol=1e-15)) if excess(nearest) < 0 else nearest
    shift, discordant = (first - second) / (n + 2), (first + second + 2) / (n + 2)
    return max(-1.0, min(score, shift - z * math.sqrt((discordant - shift**2) / (n + 2))))
