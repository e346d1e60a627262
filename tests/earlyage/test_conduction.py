import numpy as np
import pytest

from earlyage._conduction import Body, temperatures
from earlyage._heat import heat_curve

HOURS = np.arange(0, 48.25, 0.25)
DIFFUSIVITY = 2 / 2.4e6


def solve(body, faces, rise=0 * HOURS, ambient=10):
    return temperatures(body, 0.25, rise, np.full(len(HOURS), ambient), np.tile(faces, (len(HOURS) - 1, 1)))


def test_cooling_matches_the_series_solution_for_a_plane_wall():
    half, conductance = 0.4, 18.9
    biot = conductance * half / 2
    roots = np.arange(60) * np.pi + 0.5
    for _ in range(200):  # λ tan λ = Bi
        roots = np.arange(60) * np.pi + np.arctan(biot / roots)
    weights = 4 * np.sin(roots) / (2 * roots + np.sin(2 * roots))
    decay = np.exp(-np.outer(HOURS * 3600 * DIFFUSIVITY / half**2, roots**2))
    exact = 10 + 40 * (decay * weights) @ np.cos(np.outer(roots, np.linspace(-1, 1, 41)))
    found = solve(Body(0.8, 2, 2.4e6, 50), [conductance, conductance])
    assert np.abs(found - exact)[HOURS >= 2].max() < 0.1


def test_a_sealed_section_follows_the_adiabatic_curve():
    rise = 45 * (1 - np.exp(-HOURS / 15))
    assert solve(Body(0.5, 2, 2.4e6, 20), [0.0, 0.0], rise)[:, 7] == pytest.approx(20 + rise, abs=1e-6)


def test_a_slab_meets_its_base_at_the_mean_of_their_temperatures():
    found = solve(Body(3, 2, 2.4e6, 40, base_c=10), [0.0, 0.0])
    assert found[HOURS >= 6, -1] == pytest.approx(25, abs=0.3)


def test_cem_i_releases_338_kj_kg_by_41_hours_and_nothing_at_first():
    # §A2.1.2. The two-part curve is a fit, so it meets its own test value only closely.
    assert heat_curve().released_kj_kg(np.array([0, 41]), 20) == pytest.approx([0, 338], abs=1)


def test_twelve_degrees_warmer_halves_the_time():
    curve = heat_curve(ggbs_percent=50)
    assert curve.released_kj_kg(HOURS / 2, 32) == pytest.approx(curve.released_kj_kg(HOURS, 20))


@pytest.mark.parametrize(
    ("additions", "by_hand"),
    [
        ({"ggbs_percent": 50}, (278 / 0.765, 1.165, 9.44, 4.125)),
        ({"fly_ash_percent": 30}, (248.33 / 0.841, 1.57, 12.593, 4.208)),
    ],
)
def test_constants_of_blended_binders(additions, by_hand):
    curve = heat_curve(**additions)
    assert (curve.ultimate_kj_kg, curve.shape, curve.half_time_hours, curve.delay_hours) == pytest.approx(by_hand)
