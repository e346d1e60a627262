"""Appendix A7's trials and a whole assessment, beside the drawing of as many random numbers and nothing else."""

import statistics
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np

from compliance.cracks import assess, designed, monte_carlo
from compliance.verdict import evaluate
from earlyage.cracking import TRIALS
from pourdata.pours import read_pour


def milliseconds(work: Callable[[], object]) -> float:
    return 1000 * statistics.median(timeit.repeat(work, number=1, repeat=21))


def draws() -> None:
    """An edge-restrained wall has about nine normal inputs and eight PERT ones."""
    random = np.random.default_rng(0)
    random.normal(size=(9, TRIALS))
    random.beta(3, 3, size=(8, TRIALS))


def main() -> None:
    pour = read_pour(Path(__file__).parent.parent / "examples" / "wall.toml")
    design, evaluation = designed(pour), evaluate(pour, {})
    assert design
    print(f"The random numbers alone (baseline): {milliseconds(draws):.1f} ms")
    print(f"{TRIALS:,} trials, summed up: {milliseconds(lambda: monte_carlo(design.case, 0.3)):.1f} ms (target 200)")
    print(f"Every method, with its lightest bars, and the trials: {milliseconds(lambda: assess(evaluation)):.0f} ms")


if __name__ == "__main__":
    main()
