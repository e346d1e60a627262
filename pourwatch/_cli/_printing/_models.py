"""Predictions, forecasts, plans, strengths and fitted heat."""

import json

from compliance import views
from compliance.forecast import MODELS, FittedHeat, Forecast, Plan, Prediction
from compliance.strength import Hardening
from pourdata.pours import Pour
from pourwatch._cli._printing._terminal import print_list, print_rows, terminal


def print_prediction(pour: Pour, prediction: Prediction, notes: list[str]) -> None:
    console, figures = terminal(), prediction.headlines
    console.print(f"{pour.name}, predicted by {MODELS[prediction.model]}", style="bold")
    console.print(f"  Peak          {figures['peak_c']:5.1f} °C at {figures['peak_hours']:g} h")
    console.print(f"  T1            {figures['t1_c']:5.1f} °C")
    console.print(f"  Differential  {figures['differential_c']:5.1f} °C at {figures['differential_hours']:g} h")
    _print_caveats(prediction.warnings, notes, prediction.assumptions)


def print_forecast(pour: Pour, forecast: Forecast, planned: Forecast | None, notes: list[str]) -> None:
    """`planned` is given beside a what-if."""
    console = terminal()
    console.print(
        f"{_name(pour)}: {'what if' if planned else 'forecast'} at {forecast.as_of_hours:.3g} h", style="bold"
    )
    console.print(views.forecast_basis(pour, forecast))
    compared = {"As planned": planned, "What if": forecast} if planned else {"Forecast": forecast}
    print_rows("Over the whole life", views.comparison_rows(pour, compared))
    print_list("Not as stated", (one.text for one in forecast.departures))
    print_list("Limits", (one.text for one in forecast.breaches.values()))
    print_list("Advice", (text for _, text in views.advice_items(forecast)))
    print_rows("The next four days", views.curve_rows(pour, forecast))
    _print_caveats(forecast.warnings, notes, forecast.assumptions)


def print_plan(pour: Pour, plan: Plan, notes: list[str]) -> None:
    terminal().print(f"{_name(pour)}: plan", style="bold")
    terminal().print(" ".join(plan.advice))
    print_rows("Options", views.plan_rows(pour, plan))
    _print_caveats(plan.warnings, notes, plan.assumptions)


def print_strength(pour: Pour, found: Hardening, notes: list[str]) -> None:
    console = terminal()
    console.print(f"{_name(pour)}: maturity by {found.function}", style="bold")
    console.print(found.basis_text if found.places else "There are no readings in the new concrete.")
    print_rows("At the last reading", views.maturity_rows(found))
    print_list("Findings", found.findings)
    _print_caveats([], notes, [])


def print_heat(found: FittedHeat, notes: list[str]) -> None:
    """All of it is TOML, so that it can be appended to a pour file."""
    fit = "" if found.fit_c is None else f" The model fits the logs within {found.fit_c:.1f} °C."
    summary = f"Within {found.error_kj_kg:g} kJ/kg, up to an equivalent age of {found.fitted_to_hours:g} h.{fit}"
    print("", *(f"# {' '.join(line.split())}" for line in (summary, *found.warnings, *notes)), "[mix.heat]", sep="\n")
    for key, value in found.heat.model_dump().items():
        print(f"{key} = {json.dumps(value)}")


def _name(pour: Pour) -> str:
    return pour.name + (" (simulated)" if pour.simulated else "")


def _print_caveats(warnings: list[str], notes: list[str], assumptions: list[str]) -> None:
    print_list("Warnings", warnings)
    print_list("Notes on the files", notes)
    print_list("Assumptions", assumptions)
