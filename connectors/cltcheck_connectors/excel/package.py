"""A workbook as its zip of XML parts. Whatever is not replaced is written back byte for byte."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from lxml import etree

from cltcheck_engine.errors import InputError

Node = Any  # an lxml element

LARGEST_PART, LARGEST_PACKAGE = 250_000_000, 2_000_000_000  # bytes, unpacked
BLOCK = 1 << 20  # bytes that are unpacked at a time
ENTRY_MODE = 0o644 << 16
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_TYPES = "[Content_Types].xml"
_NEW = {
    _TYPES: f'<Types xmlns="{_PACKAGE}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_SPREADSHEET}.sheet.main+xml"/></Types>',
    "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
    f'<Relationship Id="rId1" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>',
    "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{_RELATIONS}">'
    "<bookViews><workbookView/></bookViews><sheets/></workbook>",
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships"/>',
}
_PLAIN_STYLES = (
    '<styleSheet xmlns="{}"><fonts><font><sz val="10"/><name val="Calibri"/></font></fonts>'
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    "<borders><border/></borders>"
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_AFTER_SHEETS = ("sheets", "functionGroups", "externalReferences", "definedNames", "calcPr")


class Sheet(NamedTuple):
    name: str
    part: str
    hidden: bool


def parse(data: bytes | str) -> Node:
    try:
        return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True))
    except etree.XMLSyntaxError as error:
        if error.code == etree.ErrorTypes.ERR_NO_MEMORY:
            raise MemoryError from error
        raise


def tag_of(node: Node) -> str:
    return str(node.tag).rpartition("}")[2]


def child(parent: Node, name: str, order: tuple[str, ...]) -> Node:
    """Made if it is missing, at its place in the order that the schema demands."""
    found = parent.find("{*}" + name)
    if found is None:
        before = [i + 1 for i, node in enumerate(parent) if tag_of(node) in order[: order.index(name)]]
        found = parent.makeelement(f"{{{etree.QName(parent).namespace}}}{name}")
        parent.insert(max(before, default=0), found)
    return found


def append(parent: Node, name: str, attributes: dict[str, str]) -> Node:
    return etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{name}", attributes)


class Package:
    def __init__(self, path: Path | None = None, data: bytes | None = None) -> None:
        """A new, empty workbook without arguments."""
        self._path = path
        self._zip = zipfile.ZipFile(io.BytesIO(data)) if data is not None else None
        # Some programs on Windows write the names of the parts with backslashes.
        self._entries = {one.filename.replace("\\", "/"): one for one in self._zip.infolist()} if self._zip else {}
        if sum(entry.file_size for entry in self._entries.values()) > LARGEST_PACKAGE:
            raise InputError(f"{path}: it unpacks to over {LARGEST_PACKAGE // 10**9} GB. Give the schedule on its own.")
        self._new: dict[str, bytes] = {} if self._zip else {name: text.encode() for name, text in _NEW.items()}
        self._edited: dict[str, Node] = {}
        self._rewritten: dict[str, Callable[[], Iterable[bytes]]] = {}
        self._book = next(part for _, kind, part in self._relations("") if kind.endswith("/officeDocument"))
        root = self.parsed(self._book)
        self.namespace: str = etree.QName(root).namespace
        parts = {key: (kind, part) for key, kind, part in self._relations(self._book)}
        self._relation_base = next(kind for _, kind, _ in self._relations("") if "/officeDocument" in kind[-15:])[:-15]
        self.sheets = []
        for node in root.iterfind("{*}sheets/{*}sheet"):
            kind, part = parts[next(value for key, value in node.attrib.items() if key.endswith("}id"))]
            if kind.endswith("/worksheet"):
                self.sheets.append(Sheet(node.get("name"), part, node.get("state", "visible") != "visible"))

    def read(self, part: str) -> bytes:
        if part in self._new or not self._zip:
            return self._new[part]
        self.require_room(part, self._entries[part].file_size)
        return b"".join(self.blocks(part))

    def parsed(self, part: str) -> Node:
        try:
            return parse(self.read(part))
        except etree.XMLSyntaxError as error:
            raise self.damaged(part, error) from None

    def require_room(self, part: str, size: int) -> None:
        """`size` is how much of the part would have to be held in memory."""
        if size > LARGEST_PART:
            raise InputError(f"{self._path}: {part} unpacks to over {LARGEST_PART // 10**6} MB. Split the workbook.")

    def blocks(self, part: str) -> Iterator[bytes]:
        """The part a little at a time."""
        if part in self._new or not self._zip:
            yield self._new[part]
            return
        try:
            with self._zip.open(self._entries[part]) as file:
                while block := file.read(BLOCK):
                    yield block
        except (zipfile.BadZipFile, zlib.error, ValueError, EOFError, RuntimeError, OSError) as error:
            raise self.damaged(part, error) from None

    def damaged(self, part: str, error: Exception) -> InputError:
        return InputError(
            f"{self._path}: not a readable workbook, as {part} is damaged ({error}). Save it again as xlsx."
        )

    def rewrite(self, part: str, blocks: Callable[[], Iterable[bytes]]) -> None:
        """The part's new content is asked for only while the workbook is being packed."""
        self._rewritten[part] = blocks

    def edit(self, part: str) -> Node:
        if part not in self._edited:
            self._edited[part] = self.parsed(part)
        return self._edited[part]

    def _relations(self, part: str) -> list[tuple[str, str, str]]:
        """Id, type and part."""
        name = _relations_of(part)
        root = self._edited[name] if name in self._edited else self.parsed(name)
        cased = {entry.casefold(): entry for entry in self._entries}
        found = []
        for node in root.iterfind("{*}Relationship"):
            target = unquote(node.get("Target")).replace("\\", "/")
            target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), target))[1:]
            found.append((node.get("Id"), node.get("Type"), cased.get(target.casefold(), target)))
        return found

    def part_of(self, kind: str) -> str | None:
        """Such as `styles` or `sharedStrings`."""
        return next((part for _, relation, part in self._relations(self._book) if relation.endswith(f"/{kind}")), None)

    def parts_on(self, sheet: Sheet, kind: str) -> list[str]:
        """Such as its `table` parts."""
        if _relations_of(sheet.part) not in self._entries:
            return []
        return [part for _, relation, part in self._relations(sheet.part) if relation.endswith(f"/{kind}")]

    def filter_name(self, sheet: Sheet) -> Node | None:
        """The hidden name under which Excel and LibreOffice keep the range of the sheet's filter."""
        book = self.edit(self._book)
        number = [node.get("name") for node in book.iterfind("{*}sheets/{*}sheet")].index(sheet.name)
        return book.find(f"{{*}}definedNames/{{*}}definedName[@name='_xlnm._FilterDatabase'][@localSheetId='{number}']")

    def styles(self) -> Node:
        part = self.part_of("styles") or self._add("styles", "styles", _PLAIN_STYLES.format(self.namespace).encode())[1]
        return self.edit(part)

    def _add(self, kind: str, stem: str, data: bytes) -> tuple[str, str]:
        """A new part of the workbook: its relation's id, and its name."""
        taken = {name.casefold() for name in (*self._entries, *self._new)}
        folder = posixpath.dirname(self._book)
        names = (f"{stem}{i or ''}.xml" for i in range(kind == "worksheet", 10**6))
        target = next(name for name in names if posixpath.join(folder, name).casefold() not in taken)
        part, ids = posixpath.join(folder, target), {key for key, _, _ in self._relations(self._book)}
        key = next(f"rId{i}" for i in range(1, 10**6) if f"rId{i}" not in ids)
        self._new[part] = data
        relation = {"Id": key, "Type": f"{self._relation_base}/{kind}", "Target": target}
        append(self.edit(_relations_of(self._book)), "Relationship", relation)
        append(self.edit(_TYPES), "Override", {"PartName": f"/{part}", "ContentType": f"{_SPREADSHEET}.{kind}+xml"})
        return key, part

    def put_sheet(self, name: str, data: bytes, print_titles: str = "") -> Sheet:
        """Replaces the sheet of this name, so that formulas which refer to it go on working, or adds it at the end."""
        if known := next((sheet for sheet in self.sheets if sheet.name.casefold() == name.casefold()), None):
            self._new[known.part] = data
            self._edited.pop(known.part, None)
            self._entries.pop(_relations_of(known.part), None)
            self.recalculate()
            return known
        key, part = self._add("worksheet", "worksheets/sheet", data)
        book = self.edit(self._book)
        sheets = book.find("{*}sheets")
        number = max((int(node.get("sheetId")) for node in sheets), default=0) + 1
        append(sheets, "sheet", {"name": name, "sheetId": str(number), f"{{{self._relation_base}}}id": key})
        if print_titles:
            attributes = {"name": "_xlnm.Print_Titles", "localSheetId": str(len(sheets) - 1)}
            append(child(book, "definedNames", _AFTER_SHEETS), "definedName", attributes).text = print_titles
        self.sheets.append(Sheet(name, part, False))
        return self.sheets[-1]

    def hide(self, sheet: Sheet) -> None:
        sheets = self.edit(self._book).iterfind("{*}sheets/{*}sheet")
        next(node for node in sheets if node.get("name") == sheet.name).set("state", "hidden")

    def recalculate(self) -> None:
        """For when cells have changed that formulas may refer to, or that held formulas."""
        child(self.edit(self._book), "calcPr", _AFTER_SHEETS).set("fullCalcOnLoad", "1")
        if part := self.part_of("calcChain"):
            self._entries.pop(part, None)
            for root in (self.edit(_relations_of(self._book)), self.edit(_TYPES)):
                for node in list(root):
                    if node.get("Type", "").endswith("/calcChain") or node.get("PartName") == f"/{part}":
                        root.remove(node)

    def to_bytes(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name in {**self._entries, **self._new}:
                entry = zipfile.ZipInfo(name)
                entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, ENTRY_MODE
                if name in self._edited:
                    data = etree.tostring(self._edited[name], xml_declaration=True, encoding="UTF-8", standalone=True)
                    archive.writestr(entry, data)
                elif name in self._rewritten:
                    with archive.open(name, "w") as file:  # by its name, so that it is packed at the quick level
                        file.writelines(self._rewritten[name]())
                elif name in self._new:
                    archive.writestr(entry, self._new[name])
                else:
                    with archive.open(entry, "w") as file:
                        file.writelines(self.blocks(name))
        return buffer.getvalue()


def _relations_of(part: str) -> str:
    return posixpath.join(posixpath.dirname(part), "_rels", f"{posixpath.basename(part)}.rels")
