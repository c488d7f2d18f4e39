"""How each method looks, on every page. Colour is never all that tells two methods apart."""

from dataclasses import dataclass, replace

# Okabe and Ito's colour-blind-safe palette, without the yellow and black that one theme or the other would swallow.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, GREY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#848484",
)


@dataclass(frozen=True)
class Look:
    title: str
    colour: str
    dash: str = "solid"  # Plotly's: solid, dash, dot, dashdot, longdash, longdashdot
    symbol: str = "circle"

    def titled(self, title: str) -> "Look":
        return replace(self, title=title)


METHODS = {
    "exact": Look("Exact Bayes", BLUE),
    "hjort": Look("Hjort's bootstrap", VERMILION, "dash", "square"),
    "rubin": Look("Rubin's bootstrap", GREEN, "dashdot", "diamond"),
    "efron": Look("Efron's bootstrap", ORANGE, "longdash", "triangle-up"),
    "delta": Look("Delta method", PURPLE, "dot", "x"),
}
BCA = Look("BCa", SKY, "longdashdot", "triangle-down")
ANSWER = Look("The answer", "#785EF0", symbol="hexagram")  # IBM's colour-blind-safe violet
PRIOR = Look("Prior", GREY, "dash", "circle-open")
DATA = Look("Data", GREY)
EXACT = Look("Exact curve", GREY, "dot", "star")
TRUTH = Look("True value", GREY, "solid", "star")

_SERIES = tuple(
    zip(
        (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY),
        ("solid", "dash", "dashdot", "longdash", "dot", "longdashdot"),
        ("circle", "square", "diamond", "triangle-up", "x", "triangle-down"),
        strict=True,
    )
)


def series(index: int, title: str) -> Look:
    """The look of the index-th of several things that are not methods, such as groups."""
    return Look(title, *_SERIES[index % len(_SERIES)])


def translucent(colour: str, opacity: float) -> str:
    return "rgba({},{},{},{:g})".format(*bytes.fromhex(colour[1:]), opacity)
