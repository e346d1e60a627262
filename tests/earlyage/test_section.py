import numpy as np
import pytest

from earlyage.probes import mirrored_surface, section_mean, surface


@pytest.mark.parametrize(("thickness", "correction"), [(2000, 1.95), (500, 7.2)])
def test_correction_for_50_mm_of_cover_under_a_differential_of_20(thickness, correction):
    probe = 60 - 20 * (1 - 100 / thickness) ** 2
    assert probe - mirrored_surface(60, probe, 50, thickness) == pytest.approx(correction, abs=0.005)


def test_three_probes_recover_a_lopsided_parabola_at_both_faces():
    profile = np.polynomial.Polynomial([31, 0.11, -1.2e-4])
    a, core, b = profile(40), profile(400), profile(800 - 75)
    assert surface(core, a, 40, b, 75, 800) == pytest.approx(profile(0))
    assert surface(core, b, 75, a, 40, 800) == pytest.approx(profile(800))


def test_a_probe_within_10_mm_is_the_surface():
    assert mirrored_surface(60, 40, 10, 300) == pytest.approx(40)
    assert surface(60, 40, 10, 45, 50, 300) == pytest.approx(40)


def test_section_mean_is_the_exact_mean_of_a_parabola():
    profile = np.polynomial.Polynomial([31, 90, -80])
    assert section_mean(profile(0.5), profile(0), profile(1)) == pytest.approx(profile.integ()(1))
