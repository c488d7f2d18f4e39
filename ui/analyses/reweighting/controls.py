"""The parametric model of one or more columns, and its quantity."""

from engine import InputError
from ui.runtime import messages, settings
from ui.runtime.recipe import bl
from ui.shared.data import Data
from ui.shared.parametric.fitting import ChosenModel, ChosenQuantity, choose_counts, fit

MODELS = {
    "normal": "Normal",
    "gamma": "Exponential or gamma",
    "poisson": "Poisson counts",
    "binomial": "Binomial (yes or no)",
    "correlation": "Correlation of two columns",
    "multivariate": "Multivariate normal",
}
_SUITED = {
    "aircondit": "gamma",
    "sim_exponential": "gamma",
    "sim_poisson": "poisson",
    "sim_coin": "binomial",
    "students": "correlation",
    "sim_pairs": "correlation",
}


def choose_model(data: Data) -> ChosenModel:
    by_role = "binomial" if "trials" in data.roles else "poisson" if "count" in data.roles else "normal"
    suited = _SUITED.get(data.source.id, by_role)
    kind, table = settings.choice("model", "Model", MODELS, suited, basis=suited), data.table
    if kind == "multivariate":
        pair = [data.roles[role] for role in ("value", "second") if role in data.roles]
        columns = data.columns("columns", "Columns", "columns", guess=pair if pair[1:] else data.number_columns()[:2])
        if len(columns) < 2:
            with messages.beside():
                raise InputError("The multivariate normal needs at least two columns. Add one, or choose “Normal”.")
        return fit(bl.MultivariateNormal(table[columns]), *columns)
    if kind in ("poisson", "binomial"):
        count, size = choose_counts(data, kind)
        model = bl.Poisson if kind == "poisson" else bl.Binomial
        return fit(model(table[count]) if size is None else model(table[count], table[size]), count)
    x = data.column("x", "Column", "value")
    if kind == "correlation":
        y = data.column("y", "Second column", "second", exclude=[x])
        return fit(bl.Correlation(table[x], table[y]), x, y)
    if kind == "gamma":
        shape = settings.number("shape", "Known shape (1 is the exponential)", 1, at_least=0.1, at_most=1e6, step=0.5)
        return fit(bl.GammaScale(table[x], shape=shape), x)
    return fit(bl.Normal(table[x]), x)


def choose_quantity(fitted: ChosenModel) -> ChosenQuantity:
    options, columns = fitted.model.quantities, fitted.columns
    about = "The eigenratio is the share of all the variance that lies along the first principal axis."
    id = next(iter(options))
    if len(options) > 1:
        id = settings.choice("quantity", "Quantity", options, help=about if "eigenratio" in options else None)
    words = options[id].lower()
    if "eigenratio" not in options:
        return ChosenQuantity(id, f"{words} of {' and '.join(map(str, columns))}")
    if id == "eigenratio":
        return ChosenQuantity(id, words)
    chosen = list(columns)
    if id != "correlation" or len(columns) > 2:
        chosen = [settings.choice("of", "Of column", columns)]
    if id == "correlation" and len(columns) > 2:
        chosen.append(settings.choice("with", "With column", [name for name in columns if name not in chosen]))
    return ChosenQuantity((id, *chosen), f"{words} of {' and '.join(map(str, chosen))}")
