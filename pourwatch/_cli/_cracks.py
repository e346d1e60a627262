"""The command that assesses cracking from files, with no service."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from pourdata.errors import InputError
from pourwatch._cli._options import (
    AsJson,
    DateOrder,
    Encoding,
    PourFile,
    Start,
    Timezone,
    Unit,
    blaming,
    evaluated,
    file_options,
    print_json,
)


def cracks(
    pour_file: PourFile,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[FILE]...", help="Logger files, to use what was measured.")
    ] = None,
    method: Annotated[
        list[str] | None, typer.Option(help="Such as c660. Repeat it, or use commas, for several. Default: all.")
    ] = None,
    working: Annotated[bool, typer.Option("--working", help="Show each method's working and source.")] = False,
    survey: Annotated[
        str | None, typer.Option(metavar="MM,...", help="Each crack's greatest width, to judge by 1 in 20.")
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the Monte Carlo trials.")] = 0,
    as_json: AsJson = False,
    timezone: Timezone = None,
    date_order: DateOrder = None,
    start: Start = None,
    unit: Unit = None,
    encoding: Encoding = None,
) -> None:
    """Work out whether a pour will crack, and how widely, by each method."""
    from compliance.cracks import Survey, assess, judged_survey, method_names, survey_allowable_mm
    from compliance.forecast import forecast
    from earlyage.cracking import METHODS
    from pourdata.pours import parsed

    # In `--method c660 c766`, the second name arrives as if it were a file.
    more = [path for path in files or () if method and str(path).lower() in METHODS and not path.exists()]
    with blaming("--method"):
        names = method_names([*(method or ()), *map(str, more)])
    options = file_options(timezone, date_order, start, unit, encoding)
    evaluation, notes = evaluated(pour_file, [path for path in files or () if path not in more], options)
    surveys, ahead = [], None
    if survey is not None:
        with blaming("--survey"):
            given = parsed(Survey, {"cracks": [{"widths_mm": [one]} for one in survey.replace(",", " ").split()]})
        surveys.append(judged_survey(given.greatest_widths_mm, survey_allowable_mm(evaluation.pour)))
    if evaluation.result.last_reading_at and not evaluation.result.complete:
        with suppress(InputError):  # the assessment then says that it rests on the readings so far
            ahead = forecast(evaluation.evidence, with_advice=False)
    found = assess(evaluation, ahead, names=names, seed=seed, surveys=surveys)
    if as_json:
        print_json(found.model_dump(mode="json"), notes)
    else:
        from pourwatch._cli._printing import print_cracks

        print_cracks(evaluation.pour, found, notes, with_working=working or len(names) == 1)
