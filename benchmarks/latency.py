"""From slider to new picture, and frames a second, in real JupyterLab and Chromium."""

import statistics
import tempfile
from typing import Any

from tests.lab import LOOPBACK_ONLY, find_chromium, running_lab, watched_page

MOVES, WARM_UP = 30, 4
INTERACT = """
import ipywidgets, matplotlib.pyplot as plt, numpy as np

@ipywidgets.interact(crank=(5, 60))
def four_panels(crank=40):
    motion = kl.FourBar(crank, 120, 80, 100, point=(60, 0.5)).exact(np.linspace(0, 2 * np.pi, 121))
    _, axes = plt.subplot_mosaic("ab;ac;ad", figsize=(8.8, 3.4), layout="constrained")
    kl.draw(motion, ax=axes["a"])
    for name, table in zip("bcd", (motion.pos, motion.vel, motion.acc)):
        axes[name].plot(motion.pos["theta2"], np.c_[table["theta3"], table["theta4"]])
    plt.show()
"""
EMPTY = """
from kinlib.pictures.explore.explorer import Explorer, slider
from kinlib.view.scene import Panel, Scene

Explorer(lambda x: Scene([[Panel((90, 90), (0, x), (0, x))]]), x=slider("x", 5, 1, 20, 1))
"""
CASES = {
    "an empty picture: JupyterLab's own round trip": EMPTY,
    "slider-crank explorer": "kl.explore.slider_crank()",
    "four-bar explorer": "kl.explore.four_bar()",
    "Newton-Raphson explorer": "kl.explore.newton()",
    "optimisation explorer": "kl.explore.optimum()",
    "interact with matplotlib": INTERACT,
}
PLAYER = "kl.play(kl.FourBar(40, 120, 80, 100, point=(60, 0.5)), arrows=['velocity'])"

# The clock runs from the key press to the start of the first frame that holds the new picture.
ARM = """cell => { window.delay = new Promise(resolve => {
    let pressed;
    addEventListener("keydown", event => pressed = event.timeStamp, { capture: true, once: true });
    const observer = new MutationObserver(async records => {
        const added = records.flatMap(record => [...record.addedNodes]);
        const picture = added.map(node => node.querySelector?.("svg, img")).find(Boolean);
        if (!picture) return;
        observer.disconnect();
        await picture.decode?.();
        requestAnimationFrame(() => resolve(performance.now() - pressed));
    });
    observer.observe(cell.querySelector(".jp-OutputArea"), { childList: true, subtree: true });
}) }"""
FRAME_RATE = """crank => new Promise(resolve => {
    let count = 0;
    new MutationObserver(() => count++).observe(crank, { attributeFilter: ["d"] });
    const start = performance.now();
    setTimeout(() => resolve(1000 * count / (performance.now() - start)), 4000);
})"""


def delays(page: Any, cell: Any) -> list[float]:
    """Milliseconds to a new picture for each of several moves of the cell's first slider."""
    cell.locator(".kinlib-stage svg, img").first.wait_for()
    cell.locator(".noUi-handle").first.focus()
    times = []
    for move in range(WARM_UP + MOVES):
        cell.evaluate(ARM)
        page.keyboard.press("ArrowRight" if move % 8 < 4 else "ArrowLeft")
        times.append(page.evaluate("window.delay"))
        page.wait_for_timeout(120)
    return times[WARM_UP:]


def main() -> None:
    """Print the table."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        if not (path := find_chromium(playwright)):
            print("Latency was not measured. It needs: python -m playwright install chromium")
            return
        browser = playwright.chromium.launch(executable_path=path, args=LOOPBACK_ONLY)
        print(f"Chromium {browser.version}, {MOVES} moves of a slider\n")
        print("| Slider to new picture | Median (ms) | 90th percentile (ms) |\n|---|---|---|")
        with running_lab(folder) as lab:
            page = watched_page(browser)
            # A notebook each, so that nothing else is moving on the page.
            for number, (name, code) in enumerate(CASES.items()):
                lab.open(page, lab.write(f"{number}.ipynb", f"import kinlib as kl\n{code}"))
                times = delays(page, lab.cell(page, "import kinlib"))
                slow = statistics.quantiles(times, n=10)[-1]
                print(f"| {name} | {statistics.median(times):.0f} | {slow:.0f} |", flush=True)
                lab.command(page, "docmanager:save")
                lab.stop_kernels(page)
            lab.open(page, lab.write("player.ipynb", f"import kinlib as kl\n{PLAYER}"))
            crank = lab.cell(page, "import kinlib").locator("[data-name=crank]")
            crank.wait_for(state="attached")
            page.wait_for_timeout(1000)
            print(f"\nThe player draws {crank.evaluate(FRAME_RATE):.0f} frames a second.")
        browser.close()


if __name__ == "__main__":
    main()
