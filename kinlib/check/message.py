"""What the student sees: Markdown in a notebook, plain text anywhere else."""

import re
import sys
import unicodedata
from dataclasses import dataclass
from typing import Any, Literal

Status = Literal["right", "wrong", "untouched"]

_SIGNS = {"le": "≤", "ge": "≥", "pm": "±", "times": "×", "approx": "≈", "partial": "∂"}
_SIGNS |= {"circ": "°", "quad": "  ", "qquad": "    ", "left": "", "right": "", "sqrt": "√"}
_SIGNS |= {"cdot": "·", "ell": "ℓ", "varepsilon": "ε"}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The result of a check. `text` is our Markdown; `evidence` quotes the student, verbatim.

    `named` is true if the text says which slip was made, and not only where the answer is off.
    """

    status: Status
    text: str
    evidence: str = ""
    named: bool = False

    @property
    def passed(self) -> bool:
        return self.status == "right"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"Verdict(passed={self.passed})"

    def _ipython_display_(self) -> None:
        """Add nothing at the end of a cell: `check` has already shown the message."""


class Wrong(Exception):
    """Raised while judging an answer, to end the check with this diagnosis."""

    def __init__(self, text: str, evidence: str = "", status: Status = "wrong", named: bool = True):
        super().__init__(text)
        self.verdict = Verdict(status, text, evidence, named and status == "wrong")


def in_notebook() -> Any:
    """IPython's shell, if there is one."""
    return (ipython := sys.modules.get("IPython")) and ipython.get_ipython()


def show(text: str, evidence: str = "") -> None:
    """Show Markdown `text`, then `evidence` in a block that nothing inside it can close."""
    markdown, readable = text, plain(text)
    if evidence:
        evidence = "".join(c if c.isprintable() or c == "\n" else " " for c in evidence)
        evidence = re.sub(r" at 0x[0-9a-fA-F]+", "", evidence)
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", evidence))])
        markdown += f"\n\n{fence}text\n{evidence}\n{fence}"
        readable += "\n\n" + "\n".join("    " + line for line in evidence.splitlines())
    if in_notebook():
        from IPython.display import display

        display({"text/markdown": markdown, "text/plain": readable}, raw=True)
    else:
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"  # not every console has θ
        print(readable.encode(encoding, "backslashreplace").decode(encoding))


def plain(markdown: str) -> str:
    """Our own Markdown and maths, made readable without a renderer."""
    parts = re.split(r"```python\n(.*?)\n```", markdown, flags=re.S)
    for i in range(0, len(parts), 2):
        prose = re.sub(r"\$+(.+?)\$+", lambda maths: _spell(maths[1]), parts[i], flags=re.S)
        parts[i] = re.sub(r"`([^`]*)`|\*\*", lambda code: code[1] or "", prose)
    return "".join(parts)


def _spell(maths: str) -> str:
    def command(match: re.Match[str]) -> str:
        name = match[1]
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        try:
            return unicodedata.lookup(f"GREEK {case} LETTER {name.replace('mbda', 'mda')}")
        except KeyError:
            return _SIGNS.get(name, f" {name} ")

    for pattern, replacement in [
        (r"\\begin\{bmatrix\}\s*(.*?)\s*\\end\{bmatrix\}", r"[\1]"),
        (r"\s*\\\\\s*", "; "),
        (r"\s*&\s*", ", "),
        (r"\\,", " "),
        (r"\\(?:mathbf|boldsymbol)\{(.*?)\}", r"\1"),
        (r"(\\d+ot)\{(.*?)\}", r"\1 \2"),
        (r"\\text\{(.*?)\}", r"\1"),
        (r"(_\w)(?=\\d+ot)", r"\1 "),
        (r"\\ddot ?(\\[a-zA-Z]+|\w)", "\\1\u0308"),
        (r"\\dot ?(\\[a-zA-Z]+|\w)", "\\1\u0307"),
        (r"\\sqrt\{(.*?)\}", r"√(\1)"),
        (r"\\frac\{(.*?)\}\{(.*?)\}", r"(\1)/(\2)"),
        (r"\^2", "²"),
        (r"\^(?=\\circ)|_(?=\d)|[{}]", ""),
    ]:
        maths = re.sub(pattern, replacement, maths, flags=re.S)
    return " ".join(re.sub(r"\\([a-zA-Z]+)", command, maths).split())
