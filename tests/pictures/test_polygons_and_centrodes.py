"""The polygons and instant centres that are drawn, against the drawn linkage's own movement."""

import numpy as np
import pytest

import kinlib as kl

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def drawn(panel, name):
    return next(shape.places for shape in panel.shapes if shape.name == name)


def derivative(z, order):
    """With respect to the crank's angle, from the Fourier series of one closed turn."""
    harmonics = np.fft.fftfreq(len(z) - 1, 1 / (len(z) - 1))
    return np.fft.ifft((1j * harmonics) ** order * np.fft.fft(z[:-1]))


ROUTES = {
    "four-bar": ("B", ["aω₂ bω₃", "cω₄"], ["aω₂² aα₂ bω₃² bα₃", "cω₄² cα₄"]),
    "slotted lever": ("A", ["rω₂", "sω₄ ṡ"], ["rω₂² rα₂", "sω₄² 2ṡω₄ s̈ sα₄"]),
}


@pytest.mark.parametrize("linkage", ROUTES)
def test_each_route_leads_to_the_pins_true_rate_on_the_bars_scale(linkage):
    pin, *routes = ROUTES[linkage]
    (machine,), *polygons = kl.explore.polygons(linkage, -7, 30).player.scene.columns
    path = drawn(machine, f"point {pin}")[:, 0]
    rates = -7 * derivative(path, 1), 49 * derivative(path, 2) + 30 * derivative(path, 1)
    for (panel,), both, rate in zip(polygons, routes, rates, strict=True):
        bar = next(float(label.text.split()[0]) for label in panel.labels if "mm" in label.text)
        scale = np.ptp(drawn(panel, "scale bar").real, axis=1) / bar
        for route in both:
            reached = origin = drawn(panel, "origin")[:, 0]
            for side in route.split():
                arrow = drawn(panel, side)
                assert arrow[:, 0] == pytest.approx(reached)
                reached = arrow[:, 3]
            assert ((reached - origin) / scale)[:-1] == pytest.approx(rate, abs=1e-3)


def test_the_wipers_centre_is_at_its_reference_value():
    scene = kl.explore.centrodes(40, 120, 80, 100, "open").player.scene
    panel = scene.columns[0][0]
    o2, a, b, o4, centre = (drawn(panel, f"point {p}")[:, 0] for p in "O2 A B O4 I13".split())
    seen = np.isfinite(centre)
    assert seen.mean() > 0.7
    for pivot, pin in (o2, a), (o4, b):
        assert ((centre - pivot) / (pin - pivot)).imag[seen] == pytest.approx(0, abs=1e-9)
    theta2, near = scene.readouts[0].values, slice(10, 17)
    at_40 = np.polyval(np.polyfit(theta2[near] - 40, 1 / centre[near], 6), 0)
    assert 1 / at_40 == pytest.approx(216.533637 + 181.693295j, abs=1e-2)


def test_the_crossed_linkages_centrodes_are_ellipses_that_touch_at_the_centre():
    panel = kl.explore.centrodes().player.scene.columns[0][0]
    o2, a, b, o4, centre = (drawn(panel, f"point {p}") for p in "O2 A B O4 I13".split())
    for name, one, other in ("fixed", o2, o4), ("moving", a, b):
        curve = drawn(panel, f"{name} centrode")
        assert np.abs(curve - one) + np.abs(curve - other) == pytest.approx(100)
        assert np.abs(curve - centre).min(axis=1) == pytest.approx(0, abs=1e-9)
