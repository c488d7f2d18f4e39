"""How the survival methods look. Each takes after the method without censoring that it extends."""

from ui.shared.looks import ANSWER, BLUE, GREEN, GREY, METHODS, ORANGE, PURPLE, SKY, VERMILION, Look

SCHEMES = {
    "beta_process": Look("Beta process", BLUE),
    "weird_bayes": Look("Weird Bayesian bootstrap", VERMILION, "dash", "square"),
    "resample": Look("Bayes resampling (weaker)", VERMILION, "dot", "square-open"),
    "lo": Look("Lo's bootstrap", GREEN, "dashdot", "diamond"),
    "weird": Look("Gill's weird bootstrap", SKY, "dash", "triangle-down"),
    "poisson": Look("Poisson form", PURPLE, "longdashdot", "x"),
    "efron": METHODS["efron"],
    "kaplan_meier": Look("Kaplan-Meier", GREY, "dot", "star"),
    "beta_product": Look("Beta product", ANSWER.colour, symbol=ANSWER.symbol),
}
CLASSICAL_SCHEMES = ("kaplan_meier", "beta_product")  # they draw no curves
INCIDENCE = {
    "beta_process": SCHEMES["beta_process"],
    "lo": SCHEMES["lo"],
    "aalen_johansen": SCHEMES["kaplan_meier"].titled("Aalen-Johansen"),
    "mid_p": SCHEMES["beta_product"].titled("Mid-p limits"),
}
COX = {
    "auto": ANSWER,
    "binomial": Look("Binomial form", GREEN, "dashdot", "diamond"),
    "poisson": SCHEMES["poisson"],
    "beta_process": SCHEMES["beta_process"],
    "weird": SCHEMES["weird_bayes"],
    "breslow": Look("Breslow's estimate", GREY, "dot", "star"),
    "efron": Look("Efron's estimate", ORANGE, "longdash", "triangle-up"),
}
