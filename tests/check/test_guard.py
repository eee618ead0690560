"""The guard's clock, which must not count a slow import against the student."""

from types import SimpleNamespace

from kinlib.check import guard


def test_the_clock_stops_for_an_import_and_starts_again(tmp_path, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: clock.now, process_time=lambda: clock.now, now=1.0)
    monkeypatch.setattr(guard, "time", clock)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "slow_to_import.py").write_text(
        "from kinlib.check import guard\nguard.time.now += 60"
    )
    reached = []

    def answer():
        import slow_to_import  # noqa: F401

        reached.append("after the import")
        clock.now += 60
        reached.append("after the limit")

    assert isinstance(guard.run(answer)[0], guard.Stopped)
    assert reached == ["after the import"]
