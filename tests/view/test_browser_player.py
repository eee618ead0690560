"""The player's JavaScript, in Chromium, on pages with no kernel."""

import re

import drawable
import numpy as np
import pytest
import sympy as sp
from lab import drag_crank, screen_place, watched_page

import kinlib as kl


@pytest.fixture(scope="module")
def engine():
    motion = kl.SliderCrank(0.05, 0.15).sweep(drawable.TURN, speed=kl.rpm(3000))
    return kl.play(motion).to_html()


@pytest.fixture(autouse=True)
def no_errors(page):
    yield
    assert page.errors == []


def show(page, html, moving=False):
    page.emulate_media(reduced_motion="no-preference" if moving else "reduce")
    page.set_content(f"<!doctype html>{html}")
    page.locator(".kinlib-player svg").first.wait_for()
    return page.locator(".kinlib-player")


def frame(player):
    return int(player.get_attribute("data-frame"))


def readouts(player):
    return player.locator(".kinlib-readout").all_text_contents()


def frames_pass(page, count=20):
    page.evaluate("async n => { while (n--) await new Promise(requestAnimationFrame) }", arg=count)


def test_keys_step_and_the_readouts_are_the_reference_values(page, engine):
    player = show(page, engine)
    player.get_by_label("Pose").press("Home")
    assert readouts(player) == ["x = 0.2", "x\u0307 = 0", "x\u0308 = −6580"]
    for _ in range(9):
        page.keyboard.press("Shift+ArrowRight")
    assert player.locator(".kinlib-status").inner_text() == "θ₂ = 180°,  ω₂ = 314.2 rad/s"
    assert readouts(player) == ["x = 0.1", "x\u0307 = 0", "x\u0308 = 3290"]
    o, a, b = (screen_place(player, name) for name in ("O2", "A", "B"))
    assert (b - a) / (o - a) == pytest.approx(3, abs=0.01)
    page.keyboard.press("ArrowLeft")
    assert frame(player) == 89
    player.get_by_label("Pose").fill("45")
    assert readouts(player)[0] == "x = 0.1414"


def test_the_crank_follows_the_mouse_through_a_whole_turn(page, engine):
    player = show(page, engine)
    drag_crank(page, player, 60, -130)
    assert frame(player) == 115
    drag_crank(page, player, 230, 450)
    assert frame(player) == 45


def test_the_crank_follows_a_finger_in_a_narrow_window(browser, engine):
    page = watched_page(browser, viewport={"width": 360, "height": 500}, has_touch=True)
    player = show(page, engine)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    o, a = screen_place(player, "O2"), screen_place(player, "A")
    touch = page.context.new_cdp_session(page)
    for step, turn in enumerate(np.radians(np.linspace(0, 120, 9))):
        z = o + (a - o) * np.exp(-1j * turn)
        event = {"type": "touchMove" if step else "touchStart"}
        touch.send(
            "Input.dispatchTouchEvent", event | {"touchPoints": [{"x": z.real, "y": z.imag}]}
        )
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    frames_pass(page)
    assert frame(player) == pytest.approx(90, abs=1) and page.evaluate("scrollY") == 0
    page.context.close()


def test_it_waits_under_reduced_motion_and_plays_when_asked(page, engine):
    player = show(page, engine)
    frames_pass(page)
    assert frame(player) == 30
    player.get_by_role("button", name="Play").click()
    page.wait_for_selector(".kinlib-player:not([data-frame='30'])")
    page.keyboard.press("Space")
    paused = frame(player)
    frames_pass(page)
    assert frame(player) == paused and player.get_by_role("button").inner_text() == "Play"


def test_of_two_players_on_a_page_only_the_one_in_sight_moves(page, engine):
    first, second = show(page, f'{engine}<p style="height: 2000px"></p>{engine}', True).all()
    page.wait_for_selector(".kinlib-player:not([data-frame='30'])")
    frames_pass(page)
    assert frame(second) == 30
    second.scroll_into_view_if_needed()
    frames_pass(page)
    resting = frame(first)
    frames_pass(page)
    assert frame(first) == resting and frame(second) != 30


def test_on_the_return_stroke_velocities_reverse_and_accelerations_do_not(page):
    motion = drawable.locked()
    player = show(page, kl.play(motion, arrows="velocity").to_html(), moving=True)
    page.wait_for_function(
        """() => {
            const player = document.querySelector(".kinlib-player");
            if (!player.textContent.includes("ω₂ = −1") || player.dataset.frame < 3) return false;
            player.querySelector("button").click();
            return true;
        }"""
    )
    angle = motion.pos["theta2"][frame(player)]
    back = motion.mechanism.exact(angle, speed=-1)
    shown = [float(text.split(" = ")[1].replace("−", "-")) for text in readouts(player)]
    solved = [table[name] for table in (back.vel, back.acc) for name in ("theta3", "theta4")]
    assert shown[2:] == pytest.approx(solved, rel=1e-3)
    outline = player.locator("[data-name='velocity A']").get_attribute("d")
    tail, _, _, tip, *_ = np.array(re.findall(r"-?[\d.]+", outline), float).view(complex)
    assert np.angle((tip - tail).conjugate()) == pytest.approx(angle - np.pi / 2, abs=0.01)


def test_a_drag_stops_at_the_limit_where_rates_are_undefined(page):
    player = show(page, kl.play(kl.FourBar(3, 2, 2.5, 4), arrows="velocity").to_html())
    drag_crank(page, player, 40, 130)
    assert player.locator(".kinlib-status").inner_text().startswith("θ₂ = 78.58°")
    assert readouts(player)[2] == "ω₃ undefined" and "NaN" not in player.inner_html()


def test_arrows_can_be_switched_on(page, engine):
    player = show(page, engine)
    arrow = player.locator("[data-name='acceleration A']")
    assert not arrow.is_visible()
    player.get_by_label("acceleration", exact=True).check()
    assert arrow.is_visible() and not player.locator("[data-name='velocity A']").is_visible()


def test_it_follows_the_books_theme(page, engine):
    label = show(page, engine).locator(".kinlib-label").first
    fill = "label => getComputedStyle(label).fill"
    assert label.evaluate(fill) == "rgb(34, 34, 34)"
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert label.evaluate(fill) == "rgb(232, 232, 232)"


def test_a_saved_page_needs_no_network_and_shows_the_users_words_as_text(page, tmp_path):
    phi, x = sp.symbols("phi x")
    words = '</script><i>$\\a$ & "b"'
    mechanism = kl.Mechanism([x - sp.cos(phi)], phi, {x: 1}, points={words: (x, 0)})
    kl.save_animation(mechanism, tmp_path / "a.html", title=words, unit=words)
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "a.html").as_uri())
    assert page.locator(".kinlib-title").inner_text() == words == page.title()
    assert page.locator(".kinlib-label").first.text_content() == words
    assert page.locator("i").count() == 0 and len(requests) == 1
