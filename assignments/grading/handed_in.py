"""Sort a download's files by who handed them in, and choose the one to grade for each."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from nbformat import NotebookNode

from kinlib.practice.coursework import plain_id

from .download import File
from .layout import cell_name, is_function, likeness
from .names import COPY, Name, label, read_name, stem
from .notebooks import Unreadable, decoded, read_cells, typed_id
from .roster import Roster
from .statements import statements

# Files beside a notebook that its code may read, and those that nbgrader's exchange adds.
BESIDE = (".py", ".csv", ".txt", ".npy", ".npz", ".png", ".jpg")
NOTEBOOK = re.compile(r"(?i)\.ipynb(\.txt|\.json|\.zip)?$")  # not "a.ipynb - Colab.pdf"


@dataclass
class Upload:
    """A file. It has `cells` if it is a notebook, and a `problem` unless it is the right one."""

    file: File
    name: Name
    cells: list[NotebookNode] = field(default_factory=list)
    problem: str = ""
    likeness: float = 0
    damaged: bool = False  # it is named as a notebook, and cannot be read as one
    asked: set[str] = field(default_factory=set)  # the functions that the assignment asks for

    @property
    def typed(self) -> str:
        return typed_id(self.cells)

    @property
    def is_begun(self) -> bool:
        code = [s for c in self.cells if c.cell_type == "code" for s in statements(c.source)]
        return any(s.answers(name) for s in code for name in s.binds & self.asked)

    @property
    def is_attempt(self) -> bool:
        """Whether it is the assignment, or may have been before it was damaged."""
        return not self.problem or self.damaged


@dataclass
class HandIn:
    """One person's files. `id` is what their names give as the student's id, if anything."""

    owner: str
    uploads: list[Upload]
    id: str = ""
    label: str = ""  # what a person named them

    @property
    def latest(self) -> Upload:
        def order(upload: Upload) -> tuple[object, ...]:
            name = upload.name
            when = name.stamp, name.copy, upload.file.modified
            sure = upload.likeness >= 1 or upload.damaged
            return upload.is_attempt, upload.is_begun or upload.damaged, sure, *when

        return max(self.uploads, key=order)

    @property
    def beside(self) -> dict[str, bytes]:
        folder = self.latest.name.path[:-1]
        return {
            name: upload.file.data
            for upload in sorted(self.uploads, key=lambda upload: upload.name.stamp)
            if upload.name.path[:-1] == folder and upload.name.path and not upload.cells
            if re.fullmatch(r"\w[\w .-]{,99}", name := upload.name.path[-1])
            if name.endswith(BESIDE)
        }


def sort_files(
    files: list[File], assignment: str, sources: Mapping[str, NotebookNode], roster: Roster | None
) -> list[HandIn]:
    uploads = [
        _upload(file, assignment, sources)
        for file in files
        if not _in_other_assignment(file, assignment, sources)
    ]
    _find_usernames([u for u in uploads if u.name.platform == "blackboard"], assignment, roster)
    found: dict[str, HandIn] = {}
    loose = [upload for upload in uploads if not upload.name.platform]
    for upload in uploads:
        if (name := upload.name).platform:
            owner = " ".join(filter(None, (name.platform, name.person, name.account)))
            given = name.account * (name.platform == "blackboard")
            found.setdefault(owner, HandIn(owner, [], given)).uploads.append(upload)
    if found:  # then anything else came with the download, unless it is a notebook
        loose = [upload for upload in loose if upload.is_attempt]
    return [*found.values(), *_sort_loose(loose, assignment, roster)]


def _in_other_assignment(file: File, assignment: str, sources: Mapping[str, NotebookNode]) -> bool:
    """Whether it is in ID/OTHER_ASSIGNMENT/, in a folder laid out as nbgrader's `submitted` is."""
    for depth, part in enumerate(file.path[:-1]):
        if part in sources and part != assignment:
            outer = read_name(file.path[:depth], sources)
            return not outer.platform and not any(p.endswith(".zip") for p in file.path[1:depth])
    return False


def _upload(file: File, assignment: str, sources: Mapping[str, NotebookNode]) -> Upload:
    upload = Upload(file, read_name(file.path, sources), problem=file.problem)
    try:
        if not file.problem:
            upload.cells = read_cells(file.data)
            upload.asked = {
                cell_name(cell) for cell in sources[assignment].cells if is_function(cell)
            }
            scores = {name: likeness(upload.cells, source) for name, source in sources.items()}
            upload.likeness, best = scores[assignment], max(scores, key=scores.__getitem__)
            if not scores[best]:
                upload.problem = "it is a notebook, but not this assignment"
            elif scores[best] > upload.likeness:
                upload.problem = f"it is another assignment, {best}"
    except Unreadable as reason:
        upload.problem = str(reason)
    upload.damaged = not upload.asked and bool(NOTEBOOK.search(file.path[-1]))
    return upload


def _find_usernames(uploads: list[Upload], assignment: str, roster: Roster | None) -> None:
    """Blackboard joins the title and the username with `_`, which either may also hold."""
    known = {plain_id(member.account) for member in roster.members} if roster else set()
    for upload in uploads:
        if upload.name.path == (".txt",):  # the receipt, which begins "Name: Jo Doe (username)"
            known |= {*re.findall(r"\A.*\((.+)\)", plain_id(decoded(upload.file.data)))}
            upload.problem = "it is Blackboard's receipt, and no file is attached"
    known = known or {plain_id(upload.typed) for upload in uploads}

    def splits(text: str) -> list[tuple[str, str]]:
        return [(text[: m.start()], text[m.end() :]) for m in re.finditer("_", text)]

    titles = Counter(
        title
        for text in {upload.name.account for upload in uploads}
        for title, user in splits(text)
        if plain_id(user) in known or title == assignment
    )
    for upload in uploads:
        title, user = max(reversed(splits(upload.name.account)), key=lambda pair: titles[pair[0]])
        upload.name = replace(upload.name, account=user, title=title)


def _sort_loose(uploads: list[Upload], assignment: str, roster: Roster | None) -> list[HandIn]:
    """Files named by people. Those with no sign of an owner are sorted by the id typed in them."""
    paths = [upload.file.path for upload in uploads]
    wrapping = 0
    while paths and all(len(p) > wrapping + 1 and p[wrapping] == paths[0][wrapping] for p in paths):
        wrapping += 1
    typed_in: dict[tuple[str, ...], set[str]] = defaultdict(set)
    for upload in uploads:
        for depth in range(len(upload.file.path)):
            typed_in[upload.file.path[:depth]] |= {plain_id(upload.typed)} - {""}

    groups: dict[tuple[str, ...], list[Upload]] = defaultdict(list)
    certain: dict[tuple[str, ...], str] = {}
    for upload in uploads:
        path, typed = upload.file.path, plain_id(upload.typed)
        # The outermost folder or zip that holds one person's work is theirs.
        depths = [d for d in range(1, len(path)) if len(typed_in[path[:d]]) <= 1]
        filed = [d for d in depths if path[d] == assignment and ".zip" not in path[d - 1]]
        if filed and (filed[0] > wrapping or not all(label(p[-1], assignment) for p in paths)):
            key = path[: filed[0]]
            certain[key] = key[-1]
        elif own := [d for d in depths if d > wrapping and label(path[d - 1], assignment)]:
            key = (*path[: own[0] - 1], label(path[own[0] - 1], assignment), "")
        else:
            text = label(path[-1], assignment)
            if plain_id(COPY.sub("", text)) == typed:
                text = COPY.sub("", text)
            # Files with no name or id of their own could be anyone's, so each stands alone.
            key = (*path[:-1], text or (typed and assignment) or stem(path[-1]), "", typed)
        groups[key].append(upload)
    _join_strays(groups)

    hand_ins = [
        HandIn("/".join(filter(None, key)), group, certain.get(key, ""))
        for key, group in groups.items()
    ]
    names = [key[-1] if key in certain else key[key.index("") - 1] for key in groups]
    _name_ids(hand_ins, names, [key[-1] == "" and key[-2] != "" for key in groups], roster)
    merged: dict[str, HandIn] = {}
    for hand_in in hand_ins:
        hand_in.owner = plain_id(hand_in.id) or hand_in.owner
        if merged.setdefault(hand_in.owner, hand_in) is not hand_in:
            merged[hand_in.owner].uploads += hand_in.uploads
    return list(merged.values())


def _join_strays(groups: dict[tuple[str, ...], list[Upload]]) -> None:
    """A file with no id in it goes with the one notebook of the same name, as its PDF does."""
    for key in [key for key in groups if key[-2:] == ("", "")]:
        names = [(*key[:-3], name, "") for name in (key[-3], COPY.sub("", key[-3]))]
        same = [k for k in groups if k[-1] and k[:-1] in names]
        if len(same) == 1:
            groups[same[0]] += groups.pop(key)


def _name_ids(
    hand_ins: list[HandIn], names: list[str], folders: list[bool], roster: Roster | None
) -> None:
    """Take a name as an id if the roster has it, or if that is how this class names its work."""
    typed = [plain_id(hand_in.latest.typed) for hand_in in hand_ins]
    agree = [1 if plain_id(n) == t else -bool(t) for n, t in zip(names, typed, strict=True)]
    ids = [i for member in roster.members for i in member.ids.values()] if roster else []
    for hand_in, name, folder, own, vote in zip(
        hand_ins, names, folders, typed, agree, strict=True
    ):
        tokens = {i for i in ids if re.search(rf"(?i)(?<![^\W_]){re.escape(i)}(?![^\W_])", name)}
        custom = sum(agree) - vote >= 0
        alike = _shape(plain_id(name)) == _shape(own) and "9" in _shape(own)
        taken = own and typed.count(own) > 1 and sum(agree) - vote > 0
        if hand_in.id:
            continue
        if tokens := {token for token in tokens if len(token) > 2}:
            hand_in.id = max(tokens, key=len)
        elif vote > 0 or (custom and (folder or alike or taken) and agree.count(1) + alike):
            hand_in.id = name
        hand_in.label = name


def _shape(text: str) -> str:
    return re.sub(r"\d", "9", re.sub(r"[^\W\d_]", "a", text))
