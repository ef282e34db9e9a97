"""Word's fields, bookmarks and heading numbers, for which python-docx has no interface, and how to read them back."""

import re
from collections.abc import Iterator
from itertools import count
from typing import Any

from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.parts.numbering import NumberingPart
from docx.shared import Pt

__all__ = [
    "HIDING",
    "add_field",
    "field_mark",
    "new_list",
    "number_with",
    "open_field",
    "paragraph_texts",
    "tag",
]

HIDING = ("vanish", "specVanish", "strike", "dstrike")
"""Formatting that hides words or strikes them out."""
_PAGE_FIELDS = ("PAGE", "NUMPAGES", "PAGEREF")


def tag(name: str, /, *children: Any, **attributes: object) -> Any:
    element = OxmlElement(f"w:{name}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})
    element.extend(children)
    return element


def field_mark(paragraph: Any, kind: str) -> None:
    paragraph.add_run()._r.append(tag("fldChar", fldCharType=kind))


def open_field(paragraph: Any, instruction: str) -> None:
    """What follows, up to an "end" mark, is the text that shows until the field is updated."""
    field_mark(paragraph, "begin")
    code = tag("instrText")
    code.text = f" {instruction} "
    code.set(qn("xml:space"), "preserve")
    paragraph.add_run()._r.append(code)
    field_mark(paragraph, "separate")


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    open_field(paragraph, instruction)
    paragraph.add_run(shown)
    field_mark(paragraph, "end")


def new_list(word: Any, levels: list[tuple[str, str, float]]) -> int:
    """Define a list with a format, a text and a hanging indent in points for each level. Gives its id."""
    try:
        numbering = word.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING).element
    except KeyError:
        numbering = tag("numbering")
        address = PackURI("/word/numbering.xml")
        part = NumberingPart(address, CONTENT_TYPE.WML_NUMBERING, numbering, word.part.package)
        word.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
    defined = numbering.findall(qn("w:abstractNum"))
    taken = {each.get(qn("w:abstractNumId")) for each in defined}
    number = next(each for each in count() if str(each) not in taken)
    definition = tag("abstractNum", tag("multiLevelType", val="multilevel"), abstractNumId=number)
    for level, (form, text, indent) in enumerate(levels):
        place = tag("pPr", tag("ind", left=Pt(indent).twips, hanging=Pt(indent).twips))
        settings = tag("start", val=1), tag("numFmt", val=form), tag("lvlText", val=text), place
        definition.append(tag("lvl", *settings, ilvl=level))
    # Word refuses a file in which a definition follows a list that uses one.
    numbering.insert_element_before(definition, "w:num", "w:numIdMacAtCleanup")
    return int(numbering.add_num(number).numId)


def number_with(owner: Any, numbered_list: int, level: int) -> None:
    """`owner` is the element of a paragraph or of a style."""
    numbers = owner.get_or_add_pPr().get_or_add_numPr()
    numbers.get_or_add_ilvl().val, numbers.get_or_add_numId().val = level, numbered_list


def paragraph_texts(root: Any) -> Iterator[str]:
    """The text of each paragraph, with what each field will show once it is updated.

    Page numbers are left out, since Word works them out again from its own layout.
    """
    codes: list[str] = []
    for paragraph in root.iter(qn("w:p")):
        text = ""
        for node in _nodes(paragraph):
            kind, content = node.tag.rpartition("}")[2], node.text or ""
            if kind == "t":
                in_page_field = bool(codes) and codes[-1].strip().partition(" ")[0] in _PAGE_FIELDS
                if not (in_page_field and content.isdigit()):
                    text += content
            elif kind in HIDING:
                text += f"{{{kind}}}"
            elif kind in ("tab", "br"):
                text += " "
            elif kind == "instrText" and codes:
                codes[-1] += content
            elif kind == "fldSimple":
                codes.append(node.get(qn("w:instr"), ""))
            elif kind == "bookmarkStart" and (name := node.get(qn("w:name"), "")).startswith("_Ref"):
                text += f"{{{name}}}"
            elif kind == "fldChar" and node.get(qn("w:fldCharType")) == "begin":
                codes.append("")
            elif kind == "fldChar" and node.get(qn("w:fldCharType")) == "end" and codes:
                text += _instruction(codes.pop())
        yield text
    yield "".join(map(_instruction, codes))


def _nodes(parent: Any) -> Iterator[Any]:
    """All nodes in document order. A simple field (`fldSimple`) gets an end mark, so that it reads like any other."""
    for node in parent:
        yield node
        yield from _nodes(node)
        if node.tag == qn("w:fldSimple"):
            yield tag("fldChar", fldCharType="end")


def _instruction(code: str) -> str:
    """Without what Word itself changes: the bookmarks of the contents, and a switch for formatting."""
    return "{" + " ".join(re.sub(r"_Toc\d+|\\\* MERGEFORMAT", "", code).split()) + "}"
