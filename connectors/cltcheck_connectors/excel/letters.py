"""The letters of a column. openpyxl has this too, but a model's run would load all of openpyxl for it."""

from functools import cache


@cache
def column_letter(number: int) -> str:
    """A for 1."""
    before, last = divmod(number - 1, 26)
    return (column_letter(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(f"'{letters}' is not a column")
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))
