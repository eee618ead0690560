"""Give each hand-in its student's id, and note whatever is doubtful about it."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from kinlib.practice.coursework import plain_id

from .handed_in import HandIn, Upload
from .notebooks import course_key
from .roster import Member, Roster

# Blackboard's receipt, what nbgrader's exchange adds, and what a notebook's code may read.
NO_ANSWER = re.compile(r"(|timestamp|submission_secret)\.txt|.*\.(py|csv|np[yz])")


@dataclass
class Student:
    """What is remembered of a hand-in from one run to the next."""

    owner: str  # the platform's account, or the name of the file
    claim: str  # the id that they come under, which another student may claim too
    id: str = ""  # the same, made their own
    is_vouched_for: bool = False  # by the roster or the file's name
    download: str = ""
    typed: str = ""
    numbers: str = ""  # the id whose numbers they are graded on
    platform: str = ""
    account: str = ""
    stamp: int = 0
    prefix: str = ""  # of their file's name, by which the platform knows whose feedback is whose
    problem: str = ""  # why there is nothing to grade
    passed_over: str = ""  # the problem of a later hand-in, in whose place this one stands
    work: str = ""  # its fingerprint
    failure: str = ""  # why the last try at grading it failed
    other_numbers: bool = False  # they worked with numbers that they are not graded on
    unread: list[str] = field(default_factory=list)  # files that may hold a plot or an answer
    notes: list[str] = field(default_factory=list)
    concerns: list[str] = field(default_factory=list)  # notes that need a person

    @property
    def folder(self) -> str:
        """Their name in the gradebook and on disk: the id, if a file can safely be called that."""
        safe = re.sub(r'[\x00-\x1f/\\:*?"<>|\[\]]|^[. ]|[. ]$', "_", self.id)[:60]
        return safe if safe == self.id else f"{safe}-{digest(self.id)[:6]}"


def digest(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()


def find_member(student: Student, roster: Roster | None) -> Member | None:
    """Their row. A platform's account decides, so a typed id cannot take another student's."""
    members = roster.members if roster else []
    if roster and student.platform == roster.platform != "":
        found = [m for m in members if plain_id(m.account) == plain_id(student.account)]
    else:
        found = [member for member in members if member.goes_by(student.claim)]
    return found[0] if len(found) == 1 else None


def identify(
    hand_ins: list[HandIn], roster: Roster | None, key: str, trusted: Collection[str]
) -> list[Student]:
    """`key` is the course's. Students who are `trusted` keep the numbers of the id they typed."""
    students = [_student(hand_in) for hand_in in hand_ins]
    members = [find_member(student, roster) for student in students]
    column = id_column(zip(students, members, strict=True))
    for hand_in, student, member in zip(hand_ins, students, members, strict=True):
        typed, source = student.typed, "The file's name" * bool(hand_in.id)
        if member and (student.platform or hand_in.id):
            if own := member.goes_by(typed) or member.id(column):
                student.claim, source = own, "The roster"
        student.numbers, student.is_vouched_for = student.claim, bool(source)
        if student.problem:
            continue

        by_login = "timestamp.txt" in hand_in.beside  # nbgrader's exchange leaves that
        if typed and {plain_id(student.claim), "all"} & {*map(plain_id, trusted)}:
            student.numbers = typed
            student.notes += [f"Graded on the numbers of {typed}."] * (typed != student.claim)
        elif typed and plain_id(typed) != plain_id(student.claim):
            student.other_numbers = True
            student.concerns.append(
                f"Id mismatch. {source} says {student.claim}, but the notebook says {typed}. It "
                f"was graded on the numbers of {student.claim}."
            )
        elif not typed and not by_login:
            student.other_numbers = not source
            taken = f"{source} says" if source else "For want of one, it is listed as"
            student.concerns.append(f"The notebook has no id. {taken} {student.claim}.")
        if (theirs := course_key(hand_in.latest.cells)) not in (key, "", "example"):
            student.other_numbers = True
            student.concerns.append(
                f"The notebook's course key is {theirs}, but it was graded with yours, {key}."
            )
    return students


def id_column(pairs: Iterable[tuple[Student, Member | None]]) -> str:
    """The roster's column that most of the class typed their ids from."""
    votes = Counter(
        column
        for student, member in pairs
        if member
        for column, value in member.ids.items()
        if plain_id(value) == plain_id(student.typed)
    )
    return votes.most_common(1)[0][0] if votes else ""


def _student(hand_in: HandIn) -> Student:
    upload = hand_in.latest
    name = upload.name
    typed = upload.typed or next(filter(None, (other.typed for other in hand_in.uploads)), "")
    unknown = "_".join(filter(None, (name.person, name.account))) or hand_in.label
    student = Student(hand_in.owner, hand_in.id or typed or unknown, typed=upload.typed)
    student.platform, student.account, student.stamp = name.platform, name.account, name.stamp
    student.prefix = name.prefix
    student.notes += ["Handed in late."] * name.late

    others = [other for other in hand_in.uploads if other is not upload]
    earlier = [other for other in others if not other.problem]
    if upload.problem:
        student.problem = f"{_called(upload)} cannot be graded: {upload.problem}."
        if earlier:
            student.problem += f" To grade {_called(earlier[-1])} instead, take that one out."
        return student
    if upload.likeness < 1:
        student.concerns.append(
            "It is not the notebook that was handed out, but has its functions."
        )
    # Only a platform's own stamps say for certain which came last.
    if all(
        other.name.stamp < name.stamp or other.file.data == upload.file.data for other in earlier
    ):
        text = f"Of {len(earlier) + 1} attempts, the latest was graded: {_called(upload)}."
        student.notes += [text] * bool(earlier)
    else:
        text = f"Of {len(earlier) + 1} attempts, {_called(upload)} was taken to be the latest."
        student.concerns.append(text)
    for other in others:
        later = name.platform == "blackboard" and other.name.stamp > name.stamp
        if other.problem and (later or other.damaged):
            doubt = later or other.name.stamp >= name.stamp
            text = f"{_called(other)} was left out: {other.problem}."
            (student.concerns if doubt else student.notes).append(text)
        elif other.problem and not NO_ANSWER.fullmatch("/".join(other.name.path[-1:])):
            student.unread.append(_called(other))
    return student


def _called(upload: Upload) -> str:
    return "/".join(upload.file.path[-max(len(upload.name.path), 1) :])


def give_ids(students: list[Student], in_gradebook: Iterable[str]) -> None:
    """Make every id one student's own. Those who have one from an earlier run keep it."""
    spelling = {plain_id(name): name for name in in_gradebook}
    taken = {plain_id(student.id) for student in students}
    for student in sorted(students, key=lambda s: (not s.is_vouched_for, s.stamp, s.owner)):
        if not student.id:
            shared = plain_id(student.claim) in taken
            own = f"{student.claim} ({student.owner})" if shared else student.claim
            student.id = spelling.get(plain_id(own), own)
            taken.add(plain_id(own))


def shared_ids(students: list[Student]) -> dict[str, str]:
    """A note, by owner, for each student whose id is also in another's hand-in."""
    users = defaultdict(list)
    for student in students:
        for used in {plain_id(student.claim), plain_id(student.typed)} - {""}:
            users[used].append(student)
    return {
        student.owner: f"The id {used} is used twice: also by "
        + ", ".join(other.id for other in group if other is not student)
        + "."
        for used, group in users.items()
        if len(group) > 1
        for student in group
    }
