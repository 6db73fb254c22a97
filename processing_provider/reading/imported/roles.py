"""Guesses what a CAD layer holds from its name, unless the user has said."""

from __future__ import annotations

import re
import unicodedata
from typing import Collection, Sequence

from ....core.runtime.errors import InputError
from ...host.log import listed
from ...parameters.site_import import Role
from ...translation import tr

# Plain words of several languages, and the codes of the AIA's guidelines. The first role wins.
_WORDS = {
    Role.BACKGROUND: (
        "anno annotation text txt iden dim dimension note ttlb title titleblock grid demo "
        "demolish demolished demolition furn furniture tag label name number numb legend symb "
        "schd nplt defpoints ovhd overhead head prht elev elevation sect section detl detail clng "
        "ceiling strp marking beschriftung bemassung abbruch cote cotation cota texte texto rtwl"
    ),
    Role.GATE: "gate tor portail porton cancela cancello poort",
    Role.DOOR: "door entrance tur tuer ture tuere porte puerta porta deur",
    Role.WINDOW: "window glaz glazing glass wind fenster fenetre ventana finestra finestre raam",
    Role.OPENING: "opening opng",
    Role.FENCE: "fence fenc fencing railing zaun zaune cloture valla cerca recinzione hek",
    Role.ROOF: "canopy canopie cnpy carport awning pergola vordach auvent marquesina",
    Role.POLE: "pole mast lamppost streetlight poteau poste palo",
    Role.WALL: (
        "wall partition column col pillar hedge wand wande waende mauer stutze mur cloison muro "
        "muri pared tabique parete pareti muur muren"
    ),
    Role.BUILDING: (
        "building bldg shed house warehouse footprint gebaude gebaeude batiment bati edificio "
        "gebouw"
    ),
    Role.AREA: (
        "area room space zone parking carpark prkg pkng yard courtyard playground raum raume "
        "parkplatz piece aparcamiento parcheggio"
    ),
    Role.BOUNDARY: "boundary bndy prop property parcel perimeter grenze limite",
}
_ROLE_OF_WORD = {role: set(words.split()) for role, words in _WORDS.items()}
# These also end compound words, such as drywall and Aussenwand.
_ENDINGS = {"wall", "wand", "wande", "waende", "fenster", "fence", "zaun", "mauer"}
# ISO 13567 leaves its element codes to each country. These are those of SfB and of Uniclass.
_ELEMENT = re.compile(r"[a-z][a-z0-9]?[-_]{1,2}\(?(?P<code>g?\d{2,6}|(?:ef|ss)(?:_\d\d)+)")
_CODES = (
    (Role.WINDOW, ("314", "324", "g321", "ss_25_30_95")),
    (Role.DOOR, ("315", "325", "g322", "ss_25_30_20")),
    (Role.OPENING, ("31", "32", "g32", "ef_25_30", "ss_25_30")),
    (Role.FENCE, ("ef_25_55", "ss_25_14")),
    (Role.WALL, ("21", "22", "28", "g25", "g26", "ef_25", "ss_25")),
)
# Its presentation code follows an element code of six places. These are texts, grids and the like.
_ISO_NOTES = re.compile(r"[a-z][a-z0-9_-][a-z0-9][0-9_-]{5}[tdagjk](?![a-z]{3})")


def guessed_role(name: str) -> Role:
    # A layer of a drawing that was bound into this one has that drawing's name in front.
    own = re.split(r"\$\d+\$|\|", name)[-1]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", own).casefold()
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    words = re.findall(
        r"[a-z]+", plain.replace("car park", "carpark").replace("car_park", "carpark")
    )
    is_to_go = len(words) > 2 and len(words[0]) <= 2 and words[-1] == "d" and plain.endswith("-d")
    if is_to_go or _ISO_NOTES.match(plain):
        return Role.BACKGROUND
    stems = {word[: len(word) - len(end)] for word in words for end in _plurals(word)}
    stems |= {end for stem in stems for end in _ENDINGS if stem.endswith(end)}
    by_word = next((role for role, known in _ROLE_OF_WORD.items() if stems & known), None)
    element = _ELEMENT.match(plain)
    code = element["code"] if element else ""
    by_code = next((role for role, starts in _CODES if code.startswith(starts)), Role.BACKGROUND)
    if by_word is Role.DOOR and stems & _ROLE_OF_WORD[Role.WINDOW]:
        return Role.OPENING
    return by_word or by_code


def _plurals(word: str) -> list[str]:
    return ["", *(end for end in ("s", "es", "en") if word.endswith(end))]


def given_roles(table: Sequence[str], origins: Collection[str]) -> dict[str, Role]:
    """By origin. The table has a name, which may hold *, and a role for each row; the last wins."""
    cells = [each.strip() for each in table]
    if len(cells) % 2 and any(cells):
        raise InputError(tr("Each row of the table of roles needs a layer and a role."))
    roles = {}
    for pattern, word in (row for row in zip(cells[::2], cells[1::2]) if any(row)):
        role = next((r for r in Role if word.lower() in (r.value, f"{r.value}s")), None)
        if role is None:
            message = tr('"{word}" is no role, for "{layer}". Choose one of: {roles}.')
            known = ", ".join(each.value for each in Role)
            raise InputError(message.format(word=word, layer=pattern, roles=known))
        wanted = re.compile(".*".join(map(re.escape, pattern.split("*"))), re.IGNORECASE)
        matches = list(filter(wanted.fullmatch, origins))
        if not matches:
            message = tr('The table of roles names "{layer}", but the drawing has only: {layers}.')
            raise InputError(message.format(layer=pattern, layers=listed(sorted(origins))))
        roles.update(dict.fromkeys(matches, role))
    return roles
