"""The log-rank test, beside the curves of several groups."""

from engine import InputError
from engine.core import Notes, info
from ui.runtime.jobs import run
from ui.runtime.recipe import bl, named
from ui.shared import answer, summary, text

from .analysis import SurvivalAnalysis


def show(analysis: SurvivalAnalysis) -> Notes:
    """Adds a line to the answer, and gives the test's notes."""
    outcome, strata = analysis.outcome, analysis.strata
    if analysis.pair is None:
        return ()
    layers = {"strata": outcome.data.table[strata]} if strata is not None else {}
    recipe = named("log_rank", bl.log_rank(outcome.times, outcome.events, analysis.group, **outcome.coding, **layers))
    try:
        test = run(recipe)
    except InputError as error:
        return (info("no_answer", f"No log-rank test. {error}"),)
    statistic, p = summary.keep("Log-rank chi-squared", recipe.statistic), summary.keep("Log-rank p", recipe.p)
    within = "" if strata is None else f" within each {strata}"
    title = "Log-rank test" + f" of all {len(analysis.levels)} groups" * (len(analysis.levels) > 2)
    title += within
    figures = f"{'p < 0.001' if p < 0.001 else f'p = {p:#.2g}'} (χ² = {statistic:.2f} on {test.df} df)"
    if outcome.causes:
        text.caption(f"{title}, for this cause's hazard: {figures}. The incidences also depend on the other causes.")
    else:
        answer.beside(f"{title}: {figures}." + " The curves are not stratified." * bool(within))
    of = "hazards of this cause" if outcome.causes else "hazards"
    answer.methods(f"The groups' {of} were compared by the log-rank test of Mantel (1966){within}.")
    # The event's coding has been spoken of with the curves.
    return tuple(note for note in test.notes if note.kind in ("small_sample", "rows_left_out"))
