"""A step, in words."""

from typing import Any

from engine.core import listed, quoted
from engine.data import TableStep, arguments, cell_in_words, changes_in_words, level_name


def _names(columns: Any) -> str:
    names = list(map(quoted, columns if isinstance(columns, list | tuple) else [columns]))
    return listed(names) if len(names) < 5 else f"the {len(names)} columns {names[0]} to {names[-1]}"


def describe(step: TableStep) -> str:
    given = arguments(step)
    column = quoted(given.get("column"))
    match step[0]:
        case "where" | "without":
            values = listed((quoted(level_name(value)) for value in given["values"]), joint="or")
            return f"{'keep' if step[0] == 'where' else 'leave out'} rows with {column} equal to {values}"
        case "between":
            ends = (("from", given["low"]), ("up to", given["high"]))
            limits = " ".join(f"{word} {level_name(end)}" for word, end in ends if end is not None)
            return f"keep rows with {column} {limits or 'not missing'}"
        case "with_duration":
            return f"add the {given['unit']} from {quoted(given['start'])} to {quoted(given['end'])}"
        case "expand":
            return f"repeat each row by {quoted(given['counts'])}"
        case "with_column":
            return f"compute {quoted(given['name'])} as {quoted(given['expression'], 200)[1:-1]}"
        case "to_long":
            return f"stack {_names(given['columns'])} into {quoted(given['values_to'])}"
        case "to_wide":
            return f"spread {quoted(given['values_from'])} into a column for each {quoted(given['names_from'])}"
        case "fill_down":
            return f"fill down {_names(given['columns'])}"
        case "recode":
            return f"in {column}, change {changes_in_words(given['mapping'])}"
        case "cut":
            return f"cut {column} at {listed(map(level_name, given['at']))}"
        case "rename":
            return f"rename {column} to {quoted(given['name'])}"
        case "set_cell":
            return f"set row {given['row']} of {column} to {cell_in_words(given['value'])}"
    return step[0].replace("_", " ")
