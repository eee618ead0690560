"""Animations saved as files."""

import drawable
import numpy as np
import pytest
from PIL import Image, ImageSequence

import kinlib as kl


def crank_centres(path):
    """Where the crank's blue lies in each frame of a GIF, as x + iy with y upwards."""
    centres = []
    for frame in ImageSequence.Iterator(Image.open(path)):
        off = np.abs(np.asarray(frame.convert("RGB"), int) - (0, 114, 178)).sum(axis=2)
        rows, columns = np.nonzero(off < 30)
        centres.append(columns.mean() - 1j * rows.mean())
    return np.array(centres)


@pytest.mark.parametrize("speed", [1, -1])
def test_a_gif_turns_the_crank_the_way_it_is_driven(tmp_path, speed):
    motion = kl.SliderCrank(1, 3).sweep(drawable.TURN, speed)
    kl.save_animation(motion, tmp_path / "a.gif", show=[], seconds=0.4)
    gif = Image.open(tmp_path / "a.gif")
    assert (gif.n_frames, gif.info["duration"], gif.info["loop"]) == (8, 50, 0)
    assert gif.convert("RGB").getpixel((0, 0)) == (255, 255, 255)
    arm = crank_centres(tmp_path / "a.gif")
    arm -= arm.mean()
    np.testing.assert_allclose(np.angle(np.roll(arm, -1) / arm), speed * np.pi / 4, atol=0.3)


def test_a_gif_of_a_motion_that_locks_goes_there_and_back(tmp_path):
    kl.save_animation(drawable.locked(), tmp_path / "a.GIF", show=[], seconds=0.2)
    centres = crank_centres(tmp_path / "a.GIF")
    assert len(centres) == 6 and abs(centres[3] - centres[0]) > 50
    np.testing.assert_allclose(centres[[4, 5]], centres[[2, 1]], atol=1)


def test_html_is_one_file_in_which_a_title_stays_text(tmp_path):
    kl.save_animation(drawable.four_bar(), tmp_path / "a.html", title="</script><b>θ")
    text = (tmp_path / "a.html").read_text("utf-8")
    assert "<b>" not in text and text.count("</script>") == 1
    assert [file.name for file in tmp_path.iterdir()] == ["a.html"]


def test_a_failed_save_names_the_cause_and_keeps_the_old_file(tmp_path):
    motion, old = drawable.four_bar(), tmp_path / "a.gif"
    old.write_text("mine")
    with pytest.raises(kl.KinematicsError, match=r"\.gif or \.html"):
        kl.save_animation(motion, tmp_path / "a.mp4")
    with pytest.raises(FileNotFoundError, match="no folder"):
        kl.save_animation(motion, tmp_path / "missing" / "a.gif")
    with pytest.raises(kl.KinematicsError, match="seconds"):
        kl.save_animation(motion, old, seconds=0)
    assert old.read_text() == "mine"
