"""What the name of a file in a download says about who handed it in, and when."""

import re
from collections.abc import Collection
from dataclasses import dataclass

MOODLE = re.compile(r"(?P<name>.*)_(?P<account>\d+)_assignsubmission_(?:file|onlinetext)_?")
BLACKBOARD = re.compile(  # the word before the date is "attempt" in English
    r"(?P<account>.+_.+?)_[^\W\d_]+_(?P<stamp>\d{4}(?:-\d\d){2}(?:[-T ]\d\d){1,3})(?:_|(?=\.txt$))"
)
CANVAS = re.compile(
    r"(?P<name>[^_]*(?:_[^\d_][^_]*)*?)_(?P<late>(?i:late)_)?(?P<account>\d+)_"
    r"(?:(?P<stamp>\d+)_|(?=(?:text|link)\.html$))"
)
PLATFORMS = {"moodle": MOODLE, "blackboard": BLACKBOARD, "canvas": CANVAS}
EXTENSIONS = re.compile(r"(\.(ipynb|txt|json|zip|pdf|html?|py|docx?))+$", re.IGNORECASE)
COPY = re.compile(r"(?: ?\((\d+)\)|-Copy(\d+)|-(\d\d?))$")


@dataclass(frozen=True)
class Name:
    """`prefix` is what the platform put in front of `path`, which is the student's own."""

    path: tuple[str, ...]
    platform: str = ""
    account: str = ""  # Blackboard's has the assignment's `title` in front, until that is found
    title: str = ""
    person: str = ""
    stamp: int = 0  # greater for a later upload
    late: bool = False
    prefix: str = ""

    @property
    def copy(self) -> int:
        """The number that a browser or a platform gives to a file whose name is taken."""
        found = (COPY.search(stem(part)) for part in self.path)
        return max((int(m[m.lastindex or 0]) for m in found if m), default=0)


def stem(name: str) -> str:
    return EXTENSIONS.sub("", name)


def read_name(path: tuple[str, ...], assignments: Collection[str]) -> Name:
    for depth, part in enumerate(path):
        for platform, pattern in PLATFORMS.items():
            if not (match := pattern.match(part)):
                continue
            found, rest = match.groupdict(), part[match.end() :]
            if platform == "canvas":  # "smith_2027001_3_four_bar" is not one of Canvas's names
                ours = f"{found['stamp']}_{rest}".startswith(tuple(assignments))
                if ours or "." not in rest:
                    continue
            return Name(
                path=(rest,) * bool(rest) + path[depth + 1 :],
                platform=platform,
                account=found["account"],
                person=found.get("name", ""),
                stamp=int(re.sub(r"\D", "", found.get("stamp") or "0")),
                late=bool(found.get("late")),
                prefix=match[0] + "/" * (not rest),
            )
    return Name(path)


def label(part: str, assignment: str) -> str:
    """What is left of a name without the assignment's, the extension and a copy's number."""
    ours = r"[\W_]*".join(assignment.split("_"))
    text = COPY.sub("", stem(part)) if re.search(ours, part, re.IGNORECASE) else stem(part)
    return re.sub(rf"(?i)^copy of |{ours}| ?\(\d+\)$|-Copy\d+$", "", text).strip(" _-.")
