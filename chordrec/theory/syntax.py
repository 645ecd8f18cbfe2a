"""Reading chord names: Harte's grammar (``A:min7/b3``) and lead-sheet symbols (``Am7/C``)."""

import difflib
import re
from typing import NamedTuple

from chordrec.errors import LabelError
from chordrec.theory.pitch import ROOT, Degree, Note, ascii_accidentals, degrees, usual_degree
from chordrec.theory.qualities import DEGREES_OF, nearest_shorthand

LONGEST_NAME = 100  # characters; real names stay under 40

_SIX_NINE = r"(?<!:maj)(?<!:min)6/9"  # a suffix, except in Harte's C:maj6/9, where the ninth is the bass
_NAME = re.compile(rf"(?P<root>[A-G][b#]*)(?P<colon>:?)(?P<body>(?:{_SIX_NINE}|[^/])*)(?:/(?P<bass>[^/]+))?")
_HARTE_BODY = re.compile(r"(?P<shorthand>[a-z0-9]*)(?:\((?P<list>[^()]+)\))?")
_SYMBOL_BODY = re.compile(
    r"(?P<triad>minor|major|min|mi|m(?!a(?!dd|ug))|-|dim|°|o(?!m)|ø|aug|\+)?"
    r"(?P<major>maj|Maj|MAJ|ma|M|Δ|∆|\^)?(?P<top>6/?9|13|11|[5679]|[24])?(?P<rest>.*)"
)
_MODIFIER = re.compile(r"(sus|add|no|omit|)([+-]|[b#]*)(1[0-3]|[1-9])|sus|aug|\+")
_BALANCED = re.compile(r"(?:[^()]|\([^()]+\))*")
_TRIAD_SIGNS = {
    "dim": "dim",
    "°": "dim",
    "o": "dim",
    "ø": "dim",
    "aug": "aug",
    "+": "aug",
    "major": "maj",
    None: "maj",
}


class ChordParts(NamedTuple):
    root: Note
    quality: str
    added: frozenset[Degree]
    omitted: frozenset[Degree]
    bass: Degree


def parse_chord_name(text: str) -> ChordParts:
    """Take apart any name other than ``N`` and ``X``."""
    match = _NAME.fullmatch(ascii_accidentals(text)) if len(text) <= LONGEST_NAME else None
    if match is None or (match["colon"] and not match["body"]):
        raise LabelError(f'"{text[:LONGEST_NAME]}" is not a chord')
    root, body = Note.parse(match["root"]), match["body"].replace(" ", "")
    try:
        harte = _HARTE_BODY.fullmatch(body) if match["colon"] else None
        if harte and harte["shorthand"] in ("", *DEGREES_OF):
            quality, added, omitted = harte["shorthand"], *_degree_list(harte["list"])
        else:
            members = _symbol_degrees(body)
            quality = nearest_shorthand(members)
            added, omitted = members - DEGREES_OF[quality], DEGREES_OF[quality] - members
        tones = DEGREES_OF.get(quality, frozenset()) | added
        return ChordParts(root, quality, added, omitted, _bass(match["bass"], root, tones))
    except LabelError:
        close = [name for name in difflib.get_close_matches(body, DEGREES_OF, 1) if body not in DEGREES_OF]
        hint = f' (did you mean "{root}:{close[0]}"?)' if close else ""
        raise LabelError(f'"{text}" is not a chord{hint}') from None


def _degree_list(text: str | None) -> tuple[frozenset[Degree], frozenset[Degree]]:
    items = text.split(",") if text else []
    added = frozenset(Degree.parse(item) for item in items if not item.startswith("*"))
    return added, frozenset(Degree.parse(item[1:]) for item in items if item.startswith("*"))


def _bass(text: str | None, root: Note, tones: frozenset[Degree]) -> Degree:
    if text is None:
        return ROOT
    if text[-1].isdigit():
        return Degree.parse(text)
    if not text[0].isupper():  # "C/b" could be the note B, or a degree cut short
        raise LabelError(text)
    semitones = (Note.parse(text) - root).semitones
    return min((d for d in tones if d.semitones == semitones), default=usual_degree(semitones))


def _symbol_degrees(body: str) -> frozenset[Degree]:
    """The degrees that a suffix such as ``m7b5`` or ``7sus4`` stands for."""
    match = _SYMBOL_BODY.fullmatch(re.sub(r"^(m|min|-)\((maj|M)", r"\1\2", body))
    if match is None or not _BALANCED.fullmatch(body):
        raise LabelError(body)
    sign, major, top = match["triad"], match["major"], match["top"]
    triad = _TRIAD_SIGNS.get(sign, "min")
    members = set(DEGREES_OF[triad])
    if top is None and (sign == "ø" or major in ("Δ", "∆", "^")):
        top = "7"
    if top == "5" and sign is None:
        members = set(DEGREES_OF["5"])
    elif top in ("7", "9", "11", "13"):
        members.add(
            Degree(7, 0 if major or sign == "major" else -2 if triad == "dim" and sign != "ø" else -1)
        )
        members |= {Degree(number) for number in range(9, int(top) + 1, 2)}
    elif top is not None:
        members |= degrees({"2": "9", "4": "11", "5": "", "6": "6"}.get(top, "6 9"))
    for group in re.split(r"[(),]", match["rest"]):
        while group:
            modifier = _MODIFIER.match(group)
            if modifier is None:
                raise LabelError(body)
            members = _modified(members, modifier)
            group = group[modifier.end() :]
    return frozenset(members)


def _modified(members: set[Degree], modifier: re.Match[str]) -> set[Degree]:
    verb, sign, number = {"sus": ("sus", "", "4"), "aug": ("", "#", "5"), "+": ("", "#", "5")}.get(
        modifier[0], modifier.groups()
    )
    degree = Degree.parse({"+": "#", "-": "b"}.get(sign, sign) + number)
    if verb == "add":
        return members | {degree}
    if verb in ("no", "omit"):
        return {d for d in members if d.number != degree.number}
    if verb == "sus":
        return {d for d in members if d.number != 3} | {degree}
    return (members - {Degree(degree.number)}) | {degree}
