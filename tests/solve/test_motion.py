"""Mechanisms and motions as values: tables, CSV, symbolic views, and what is compiled when."""

import csv
import pickle
import subprocess
import sys

import machines
import numpy as np
import pytest
import sympy as sp
from models import as_bodies, as_loops
from numpy.testing import assert_allclose

import kinlib as kl
from kinlib.solve.branch import BATCH
from kinlib.solve.model import compile_model

LINKAGE = kl.FourBar(40, 120, 80, 100, point=(60, 0.5))


def test_a_number_gives_numbers_and_a_list_gives_arrays():
    one, many = LINKAGE.sweep(1.0), LINKAGE.sweep([1.0, 2.0, 3.0])
    assert list(one.pos) == ["theta2", "theta3", "theta4"]
    assert isinstance(one.acc["theta4"], float)
    assert (one.point("P").vel.shape, many.point("O2").vel.shape) == ((2,), (3, 2))
    assert one.acc == pytest.approx(many[0].acc)
    assert repr(many[1:]).startswith("Motion(2 poses of FourBar(crank=40.0,")


def test_the_coupler_point_is_where_it_was_put():
    motion = LINKAGE.sweep([0, 2, 4])
    A, B, P = (motion.point(name).pos @ [1, 1j] for name in "ABP")
    assert_allclose((P - A) / (B - A), 0.5 * np.exp(0.5j))


def test_nothing_can_be_changed_or_aliased():
    drive = np.array([0.0, 1.0])
    motion = LINKAGE.sweep(drive)
    drive[0] = 5
    assert motion.pos["theta2"][0] == 0
    with pytest.raises(AttributeError, match="new crank"):
        LINKAGE.crank = 50
    with pytest.raises(ValueError, match="read-only"):
        motion.pos["theta4"][0] = 0
    with pytest.raises(TypeError):
        motion.pos["theta4"] = 0


def test_values_and_errors_survive_pickling():
    with pytest.raises(kl.LockupError) as caught:
        kl.FourBar(3, 2, 2.5, 4).sweep([0, 1, 2])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.motion, copy.limit, str(copy)) == (
        caught.value.motion,
        caught.value.limit,
        str(caught.value),
    )


def test_poses_in_later_batches_are_right():
    drive = np.linspace(0, 7, 2 * BATCH + 5)
    assert_allclose(
        LINKAGE.sweep(drive).acc["theta4"], LINKAGE.exact(drive).acc["theta4"], atol=1e-10
    )


def test_csv_round_trip(tmp_path):
    motion = LINKAGE.sweep([0, 1, 2], speed=3)
    motion.to_csv(tmp_path / "motion.csv")
    table = np.genfromtxt(tmp_path / "motion.csv", delimiter=",", names=True)
    assert table["theta4_acc"].tolist() == motion.acc["theta4"].tolist()
    assert table["P_y_vel"].tolist() == motion.point("P").vel[:, 1].tolist()


def test_a_users_names_stay_text(tmp_path):
    phi, x = sp.Symbol("<b>φ"), sp.Symbol("=1+1,x")
    motion = kl.Mechanism([x - sp.cos(phi)], phi, {x: 1}).sweep([0, 1])
    motion.to_csv(tmp_path / "motion.csv")
    with open(tmp_path / "motion.csv", encoding="utf-8-sig") as file:
        assert next(csv.reader(file))[:4:3] == ["<b>φ", "'=1+1,x"]
    assert "<b>" not in motion._repr_html_()
    assert "-0.540302" in motion._repr_html_()


@pytest.mark.parametrize("rewrite", [lambda preset, start: preset, as_loops, as_bodies])
def test_new_lengths_compile_nothing(rewrite):
    rewrite(kl.FourBar(40, 120, 80, 100), 0).sweep(0)
    compiled = compile_model.cache_info().misses
    rewrite(kl.FourBar(41, 119, 82, 99), 0).sweep(0)
    assert compile_model.cache_info().misses == compiled


def test_the_symbolic_acceleration_equation_holds():
    pose = LINKAGE.exact(1.0, speed=3, accel=5)
    values = {**LINKAGE.params, **pose.pos, "thetaddot_2": 5}
    values |= {f"thetadot_{i}": pose.vel[f"theta{i}"] for i in (2, 3, 4)}
    left = LINKAGE.jacobian * sp.Matrix([pose.acc[x.name] for x in LINKAGE.unknowns])
    assert (left - LINKAGE.gamma).subs(values).norm() < 1e-9


def test_it_holds_for_a_cylinder_whose_row_is_a_square_root():
    bike = machines.bike()
    pose = bike.sweep(bike.home(), speed=3, accel=5)
    values = {**bike.params, **pose.pos, "lengthddot": 5}
    for name, rate in pose.vel.items():
        stem, bar, body = name.partition("_")
        values[f"{stem}dot{bar}{body}"] = rate
    left = bike.jacobian * sp.Matrix([pose.acc[x.name] for x in bike.unknowns])
    assert (left - bike.gamma).xreplace({sp.Symbol(x): v for x, v in values.items()}).norm() < 1e-9


def test_sweep_iterates_and_calls_the_closed_form_for_one_pose_only(monkeypatch):
    real, sizes = kl.FourBar._closed_form, []

    def rough(self, theta2, first):
        sizes.append(np.size(theta2))
        poses = real(self, theta2, first)
        return poses._replace(q=[angle + 0.1 for angle in poses.q])

    right = LINKAGE.exact([0, 2, 4])
    monkeypatch.setattr(kl.FourBar, "_closed_form", rough)
    assert_allclose(LINKAGE.sweep([0, 2, 4]).pos["theta4"], right.pos["theta4"], atol=1e-12)
    assert sizes == [1]


def test_importing_and_solving_load_only_what_they_need():
    code = (
        "import sys, numpy; before = set(sys.modules); import kinlib;"
        "kinlib.FourBar(40, 120, 80, 100).sweep([0, 1]); print(*set(sys.modules) - before)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "kinlib" in loaded
    assert not {"matplotlib", "ipywidgets", "anywidget", "scipy"} & loaded
    assert not {"numpy.f2py", "numpy.random"} & loaded  # a tenth of a second between them
