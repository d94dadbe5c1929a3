"""Finds codes that may be two spellings of one thing, such as `Northwind` and `Northwind Ltd`."""

import re
import unicodedata

_LEGAL_FORMS = re.compile(
    r"( (ltd|limited|inc|incorporated|corp|corporation|co|company|llc|plc|pvt|pty|gmbh|kg|ag|ab|as|a s|oy|ou"
    r"|sa|s a|sas|sarl|srl|spa|bv|b v|nv|group|and))+$"
)
_SHORTEST = 5  # in shorter names, one letter more often makes another name than a slip


class Twins:
    def __init__(self, *, are_names: bool, is_strict: bool) -> None:
        """Among styles, 50101 and 50102 are neighbours, so only a `strict` search looks for slips there."""
        self.are_names, self.is_strict = are_names, is_strict
        self._exact: dict[str, str] = {}
        self._near: dict[str, str] = {}

    def add(self, text: str, code: str) -> None:
        self._exact.setdefault(self._core(text), code)
        for key in self._slips(text):
            self._near.setdefault(key, code)

    def find(self, text: str) -> str:
        """The code that this text may stand for, or nothing."""
        near = (self._near[key] for key in self._slips(text) if key in self._near)
        return self._exact.get(self._core(text)) or next(near, "")

    def _words(self, text: str) -> list[str]:
        bare = "".join(
            c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c)
        )
        spaced = " ".join(re.findall(r"[^\W_]+", bare.replace("&", " and ")))
        return (_LEGAL_FORMS.sub("", spaced).removeprefix("the ") if self.are_names else spaced).split()

    def _core(self, text: str) -> str:
        """Without punctuation, a legal form, and the leading zeros that Excel drops."""
        return "".join(self._words(text)).lstrip("0") or text

    def _slips(self, text: str) -> list[str]:
        """Two texts that are a slip of the finger apart share one of these: each lacks at most a letter."""
        core = self._core(text)
        if self.is_strict:
            return [core, *(core[:at] + core[at + 1 :] for at in range(len(core)) if len(core) > 2)]
        if not self.are_names:
            return []
        words, keys = self._words(text), [core]
        for number, word in enumerate(words):
            if word.isalpha() and len(word) > 2 and len(core) >= _SHORTEST:
                before, after = "".join(words[:number]), "".join(words[number + 1 :])
                keys += [before + word[:at] + word[at + 1 :] + after for at in range(len(word))]
        return keys
