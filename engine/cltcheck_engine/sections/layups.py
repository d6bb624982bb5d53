"""Layups, the makers' catalogue, and the one assumed when only the depth is known."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import accumulate, pairwise

from ..constants import MM
from ..data import table

THINNEST_PLY = 5 * MM
THICKEST_PLY = 100 * MM  # two glued plies may be written as one
USUAL_PLY = 40 * MM


@dataclass(frozen=True, slots=True)
class Layup:
    """Plies from the top down, each along (L) or across (T) the span."""

    thicknesses: tuple[float, ...]
    directions: str
    name: str = ""
    grade: str = ""  # if it was written with one
    guessed_for: str = ""  # what was written, if that leaves the plies open

    @property
    def depth(self) -> float:
        return sum(self.thicknesses)

    def turned(self) -> "Layup":
        """The same panel, spanning the other way."""
        return replace(self, directions=self.directions.translate(str.maketrans("LT", "TL")))

    def thinned(self, top: float, bottom: float) -> "Layup | None":
        """With those depths cut from its faces. None if fewer than three plies are left."""
        ends = pairwise(accumulate(self.thicknesses, initial=0.0))
        left = [
            (min(b, self.depth - bottom) - max(a, top), way) for (a, b), way in zip(ends, self.directions, strict=True)
        ]
        plies = [(round(thickness, 5), way) for thickness, way in left if thickness > MM]
        return Layup(tuple(t for t, _ in plies), "".join(way for _, way in plies)) if len(plies) >= 3 else None

    def __str__(self) -> str:
        return "-".join(f"{t / MM:.5g}{way}" for t, way in zip(self.thicknesses, self.directions, strict=True))


@dataclass(frozen=True, slots=True)
class Product:
    maker: str
    layup: Layup
    grade: str | None
    disputed: bool


def alternating(plies: int) -> str:
    return ("LT" * plies)[:plies]


def assumed_layup(depth: float, plies: int | None = None) -> Layup:
    """Equal plies: makers put their thick plies along the span, so this is at the soft end of what is sold."""
    count = plies or max(3, math.ceil(depth / USUAL_PLY - 1e-6) | 1)
    return Layup((round(depth / count, 7),) * count, alternating(count))


@cache
def catalogue() -> tuple[Product, ...]:
    products = []
    for maker, entries in table("layups").items():
        for name, entry in entries.items():
            plies = entry["plies"].split("-")
            thicknesses = tuple(round(float(ply[:-1]) * MM, 7) for ply in plies)
            layup = Layup(thicknesses, "".join(ply[-1] for ply in plies), name)
            products.append(Product(maker, layup, entry.get("grade"), entry.get("disputed", False)))
    return tuple(products)


@cache
def _designation(name: str) -> re.Pattern[str]:
    tokens = re.findall(r"[a-z]+|\d+", plain(name))
    if tokens[0] == "clt":
        tokens = tokens[1:]
    elif tokens[:2] == ["x", "lam"]:
        tokens = tokens[2:]
    body = r"[\W_]*(?:mm[\W_]*)?".join(tokens)
    # A trailing "-2" means doubled faces, and "Typ 1" other plies: another product.
    start = "(?<![a-z])" if len(tokens[0]) <= 2 and tokens[0].isalpha() else r"(?<![\d.])"
    return re.compile(rf"{start}{body}(?![a-z\d]|\s*[-/]\s*2(?!\d)|\s*typ\b)")


@cache
def _by_number() -> dict[str, list[Product]]:
    """By the longest number in its designation, which is its depth or its count of plies."""
    found: dict[str, list[Product]] = {}
    for product in catalogue():
        found.setdefault(max(re.findall(r"\d+", product.layup.name), key=len), []).append(product)
    return found


@lru_cache(maxsize=4096)
def products_in(text: str) -> tuple[Product, ...]:
    """Catalogue products whose designation appears in the text, the most specific first."""
    words = plain(text)
    # Compiling every pattern would take longer than reading a small model.
    likely = (product for number, products in _by_number().items() if number in words for product in products)
    named = {id(product) for product in likely if _designation(product.layup.name).search(words)}
    found = [product for product in catalogue() if id(product) in named] if named else []
    return tuple(sorted(found, key=lambda product: -len(product.layup.name)))


def product_named(text: str) -> Product | None:
    return _products_by_name().get(_squeezed(text))


@cache
def _products_by_name() -> dict[str, Product]:
    names = {}
    for product in catalogue():
        for name in (product.layup.name, product.layup.name.removeprefix("X-Lam ")):
            names[_squeezed(name)] = names[_squeezed(product.maker + name)] = product
    return names


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In lower case, and without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]+", "", plain(text))
