"""Mechanisms read off their drawings."""

import machines
import numpy as np
import pytest
import random_sketches
from machines import from_sketch

import kinlib as kl
from kinlib.linkages.travel import whole_travel

pytestmark = pytest.mark.filterwarnings("error")
FOUR_BAR = {"ground": "O2 O4", "crank": "O2 A", "coupler": ["A", "B"], "rocker": ("O4", "B")}


def drawing(pose):
    return {name: pose.point(name).pos for name in ("O2", "A", "B", "O4")}


def test_the_wiper():
    pose = machines.wiper().sweep(np.radians(200))
    assert pose.point("B").pos == pytest.approx((49.83703, 49.83650), abs=1e-5)
    assert machines.wiper().sweep(np.pi / 2).pos["theta_coupler"] == pytest.approx(np.arctan2(4, 9))


@pytest.mark.parametrize("branch", ["open", "crossed"])
@pytest.mark.parametrize("lengths", [(40, 120, 80, 100), (3, 3.5, 4, 1), (3, 2, 2.5, 4)])
def test_every_sweep_is_on_the_assembly_that_was_drawn(lengths, branch):
    preset = kl.FourBar(*lengths, branch)
    model = from_sketch(drawing(preset.exact(0.7)), FOUR_BAR, kl.Motor("crank"))
    for start in (-1.2, 1.3, 0.1 + 2 * np.pi) if preset.crank_limits else (-3, 2, 4, 6.9):
        np.testing.assert_allclose(model.sweep(start).point("B"), preset.exact(start).point("B"))


def test_a_pose_that_the_drawing_cannot_reach_is_refused():
    preset = kl.FourBar(4, 1, 3.5, 5)  # a double rocker, with a second circuit below its ground
    model = from_sketch(drawing(preset.exact(0.8)), FOUR_BAR, kl.Motor("crank"))
    assert preset.exact(-0.8).residual < 1e-9
    with pytest.raises(kl.AssemblyError, match="cannot be driven from its drawing.*It goes from"):
        model.sweep(-0.8)


def test_lengths_correct_a_rough_drawing():
    rough = {"O2": (0, 0), "A": (30, 27), "B": (140, 70), "O4": (97, 0)}
    lengths = {"O2 A": 40, "B A": 120, ("O4", "B"): 80, "O2 O4": 100}
    pose = from_sketch(rough, FOUR_BAR, kl.Motor("crank"), lengths=lengths).sweep(np.radians(40))
    angles = np.degrees([pose.pos["theta_coupler"], pose.pos["theta_rocker"]])
    assert angles == pytest.approx([20.298, 57.325], abs=1e-3)


@pytest.mark.parametrize("side", [1, -1])
def test_a_corrected_plate_keeps_its_side_and_its_other_lengths(side):
    points = {"O": (0, 0), "A": (4.2, 0), "P": (4, 3 * side)}
    links = {"ground": "O", "plate": "O A P"}
    pose = from_sketch(points, links, kl.Motor("plate"), lengths={"O A": 4, "A P": 3}).sweep(0)
    assert pose.point("P").pos == pytest.approx((4, 3 * side))
    with pytest.raises(kl.AssemblyError, match="cannot be met: no plate"):
        from_sketch(points, links, kl.Motor("plate"), lengths={"O A": 1, "A P": 1, "O P": 3})


def test_lengths_that_cannot_close_the_loop_are_refused():
    with pytest.raises(kl.AssemblyError, match="lengths cannot be met"):
        machines.wiper(lengths={"A B": 500})


@pytest.mark.parametrize("make", [machines.bike, machines.bike_as_bodies])
def test_the_bicycle_finds_its_own_travel(make):
    lengths = whole_travel(make()).pos["length"]
    assert lengths[[0, -1]] == pytest.approx([95.1887, 226.7181], abs=1e-4)


def test_a_link_may_slide_at_an_angle_to_itself_and_off_its_centre():
    points = {"O": (0, 0), "A": (0.6, 0.8), "B": (3, 1), "T": (4, 3)}
    links = {"ground": "O", "crank": "O A", "rod": "A B", "ram": "B T"}
    model = from_sketch(points, links, kl.Motor("crank"), [kl.Slider("ram")])
    motion, turn = model.sweep(turn := np.linspace(0, 6, 7)), turn
    right = kl.SliderCrank(1, np.hypot(2.4, 0.2), 1).exact(turn).point("B").pos
    np.testing.assert_allclose(motion.point("T").pos, right + (1, 2))


def test_a_centre_is_a_place_in_the_drawing_or_a_point():
    model = machines.wiper(centres={"coupler": (40, 60), "rocker": "B"})
    pose = model.sweep(np.pi / 2)
    centres = [pose.point(name).pos for name in ("crank", "coupler", "rocker")]
    np.testing.assert_allclose(centres, [(0, 15), (40, 60), (90, 70)], atol=1e-9)


POINTS = {"O2": (0, 0), "A": (0, 30), "B": (90, 70), "O4": (100, 0)}


@pytest.mark.parametrize(
    "change, words",
    [
        ({"links": FOUR_BAR | {"rocker": "O4 b"}}, "Link rocker has 'b'"),
        ({"links": {"frame": "O2 O4", "crank": "O2 A"}}, 'named "ground"'),
        ({"links": FOUR_BAR | {"rocker": "O4"}}, "Loose.*coupler, rocker"),
        ({"points": POINTS | {"P": (1, 1)}}, "No link carries P"),
        ({"points": POINTS | {"A": (0, 0)}}, "Link crank needs one point, or two that are apart"),
        ({"points": POINTS | {"A": (0, "x")}}, "Point A must be real"),
        ({"points": POINTS | {"B": (50, 15)}}, "singular pose"),
        ({"driver": kl.Motor("Crank")}, "names a missing body"),
        ({"driver": kl.Push("rocker")}, r"add Slider\('rocker'\)"),
        ({"driver": "crank"}, "driver takes"),
        ({"lengths": {"O2 B": 100}}, "two points of one link"),
        ({"lengths": {"A B": -1}}, "greater than zero"),
        ({"masses": {"rod": 1}}, "masses has 'rod'"),
    ],
)
def test_a_faulty_sketch_says_what_is_wrong(change, words):
    given = {"points": POINTS, "links": FOUR_BAR, "driver": kl.Motor("crank")}
    with pytest.raises(kl.KinematicsError, match=words):
        from_sketch(**given | change)


def test_random_six_bars_and_eight_bars_move_as_ruler_and_compass_say():
    tried = [random_sketches.Sketch(seed) for seed in range(30) if random_sketches.check(seed)]
    assert {len(sketch.kinds) for sketch in tried} == {2, 3}
    assert len({kind for sketch in tried for kind in sketch.kinds}) == 4


def test_a_six_bar_that_no_ruler_can_place_keeps_its_lengths_and_returns_to_its_drawing():
    points = {"O": (0, 0), "A": (0, 1), "B": (4, 3), "C": (7, 5), "D": (6, 1)}
    points |= {"P": (12, 4), "Q": (9, -4)}
    links = {"ground": "O P Q", "crank": "O A", "rod": "A B", "plate": "B C D"}
    model = from_sketch(points, links | {"upper": "P C", "lower": "Q D"}, kl.Motor("crank"))
    motion = model.sweep([2.2, -1.0, np.pi / 2])
    for one, other in "AB", "BC", "CD", "BD", "PC", "QD":
        spans = np.hypot(*(motion.point(one).pos - motion.point(other).pos).T)
        np.testing.assert_allclose(spans, np.hypot(*np.subtract(points[one], points[other])))
    assert motion.point("C").pos[-1] == pytest.approx(points["C"])
