"""Our cell styles, added to a workbook's own without moving any of them."""

from copy import deepcopy
from functools import cached_property
from html import escape

from lxml import etree

from .package import Node, Package, child, parse

# Fill and font colour. The status is always spelled out too, so no meaning rests on colour.
COLOURS = {
    "header": ("1F3864", "FFFFFF"),
    "pass": ("C6EFCE", "006100"),
    "pass_assumed": ("DDEBF7", "1F4E78"),
    "not_checked": ("FFD9A0", "7F3F00"),
    "not_applicable": ("E7E6E6", "404040"),
    "fail": ("FFC7CE", "9C0006"),
    "assumed": ("FFF2CC", "7F6000"),
}
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_BUILT_IN = {"General": 0, "0.00": 2, "#,##0": 3, "@": 49}


class Styles:
    def __init__(self, package: Package) -> None:
        self._root, self._namespace = package.styles(), package.namespace
        self._known: dict[tuple[str | None, str, bool], int] = {}

    def __call__(self, mark: str | None, number_format: str = "General", wrap: bool = True) -> int:
        if (key := (mark, number_format, wrap)) not in self._known:
            fill, ink = COLOURS.get(mark or "", (None, "000000"))
            face = {"header": "<b/>", "assumed": "<i/>", "struck": "<strike/>"}.get(mark or "", "")
            font = self._index("fonts", f'<font>{face}<sz val="10"/><color rgb="FF{ink}"/><name val="Calibri"/></font>')
            pattern = f'<fill><patternFill patternType="solid"><fgColor rgb="FF{fill}"/></patternFill></fill>'
            # Only the bottom is named, as strict workbooks have other names for the left and the right.
            line = '<border><bottom style="thin"><color rgb="FFD9D9D9"/></bottom></border>'
            across = "left" if number_format in ("General", "@") else "center"
            self._known[key] = self._index(
                "cellXfs",
                f'<xf numFmtId="{self._format(number_format)}" fontId="{font}" '
                f'fillId="{self._index("fills", pattern) if fill else 0}" borderId="{self._index("borders", line)}" '
                'xfId="0" applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
                f'<alignment horizontal="{across}" vertical="top" wrapText="{int(wrap)}"/></xf>',
            )
        return self._known[key]

    @cached_property
    def without_assumed(self) -> dict[int, int]:
        """For each style in the colour of an assumption, one without it. It keeps its number format."""
        styles, fills = (list(child(self._root, kind, _ORDER)) for kind in ("cellXfs", "fills"))
        colour = f".//{{*}}fgColor[@rgb='FF{COLOURS['assumed'][0]}']"
        coloured = {str(i) for i, fill in enumerate(fills) if fill.find(colour) is not None}
        plain, found = self(None), {}
        font = child(self._root, "cellXfs", _ORDER)[plain].get("fontId")
        for i, style in enumerate(styles):
            if style.get("fillId") in coloured:
                (twin := deepcopy(style)).attrib.update({"fillId": "0", "fontId": font})
                found[i] = self._index("cellXfs", etree.tostring(twin, encoding="unicode", with_tail=False))
        return found

    def _format(self, code: str) -> int:
        if code in _BUILT_IN:
            return _BUILT_IN[code]
        used = {int(node.get("numFmtId")): node.get("formatCode") for node in self._root.iter("{*}numFmt")}
        own = [int(n.get("numFmtId")) for n in child(self._root, "numFmts", _ORDER) if n.get("formatCode") == code]
        number = own[0] if own else max([163, *used]) + 1
        self._index("numFmts", f'<numFmt numFmtId="{number}" formatCode="{escape(code)}"/>')
        return number

    def _index(self, kind: str, xml: str) -> int:
        """A rerun finds what an earlier one added."""
        entries, (new,) = child(self._root, kind, _ORDER), parse(f'<a xmlns="{self._namespace}">{xml}</a>')
        index = next((i for i, entry in enumerate(entries) if _is_same(entry, new)), len(entries))
        if index == len(entries):
            entries.append(new)
        entries.set("count", str(len(entries)))
        return index


def _is_same(a: Node, b: Node) -> bool:
    return a.tag == b.tag and dict(a.attrib) == dict(b.attrib) and len(a) == len(b) and all(map(_is_same, a, b))
