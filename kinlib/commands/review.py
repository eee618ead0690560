"""`kinlib review`: check a table of results for a four-bar or a slider-crank."""

import argparse
import re
from pathlib import Path

import kinlib as kl
from kinlib.commands.errors import CommandError

FOUND_A_FAULT = 3  # the exit status: 1 is for a table that cannot be judged, and 2 for bad options


def add_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, text, XLSX or MAT")
    shape = command.add_mutually_exclusive_group(required=True)
    links = "CRANK", "COUPLER", "ROCKER", "GROUND"
    shape.add_argument("--four-bar", type=float, nargs=4, metavar=links, help="its lengths")
    shape.add_argument(
        "--slider-crank", type=float, nargs=2, metavar=("CRANK", "ROD"), help="its lengths"
    )
    command.add_argument("--offset", type=float, default=0.0, help="of the slider's line")
    pace = command.add_mutually_exclusive_group()
    pace.add_argument("--rpm", type=float, help="the crank's speed")
    pace.add_argument("--speed", type=float, default=1.0, help="or that in rad/s (default: 1)")
    command.add_argument("--accel", type=float, default=0.0, help="the crank's, in rad/s^2")
    command.add_argument("--unit", help="of the lengths: mm, cm, m, in or ft")
    command.add_argument("--columns", help='what some columns hold, as in "1=theta2, 4=x_acc"')


def review(options: argparse.Namespace) -> int:
    if options.four_bar and options.offset:
        raise CommandError("--offset is for a slider-crank.")
    try:
        mechanism = (
            kl.FourBar(*options.four_bar)
            if options.four_bar
            else kl.SliderCrank(*options.slider_crank + [options.offset])
        )
        speed = options.speed if options.rpm is None else kl.rpm(options.rpm)
        given = speed, options.accel, options.unit, options.columns
        report = kl.review(options.file, mechanism, *given)
    except kl.KinematicsError as error:
        raise CommandError(as_options(str(error))) from error
    print(as_options(str(report)))
    return FOUND_A_FAULT if report.stage else 0


def as_options(text: str) -> str:
    """The text with each `columns` argument spelt as this command takes it."""

    def option(found: re.Match[str]) -> str:
        return '--columns "{}"'.format(found[1].replace('"', "").replace(": ", "="))

    return re.sub(r"`columns=\{(.*?)\}`", option, text)
