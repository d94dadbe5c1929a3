"""Hand edits of a stored plan, with undo and redo."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from planning.engine.editing.edits import Edit, Refused, apply
from planning.models import Change, StoredPlan
from planning.models.documents import Content, open_content
from planning.plans.locks import locked_months
from planning.plans.storing import checked, for_change, record

Action = Change.Action
MOST_TOLD = 10  # edits of one step that its line in the history spells out


@transaction.atomic
def edit(
    stored: StoredPlan, edits: Iterable[Edit], user: User | None, *, revision: int | None = None
) -> StoredPlan:
    """All the edits or none, as one step of undo. `revision` is the one that the editor saw."""
    stored = for_change(stored, revision)
    locked = locked_months(stored)
    draft, told = apply(stored.facts(), stored.draft(), edits, locked)
    if len(told) > MOST_TOLD:
        told[MOST_TOLD:] = [_("and %(count)s more") % {"count": len(told) - MOST_TOLD}]
    # The bound holds only for plans that meet the higher goals as well as the solver's did.
    summary = stored.summary if draft.plan == stored.tables() else stored.summary | {"bound_hours": None}
    record(stored, checked(stored, draft, summary, locked), Action.EDIT, "; ".join(told), user)
    return stored


class Made(NamedTuple):
    """A change that made a document of its own."""

    id: int
    text: str

    def content(self) -> Content:
        return open_content(bytes(Change.objects.values_list("document", flat=True).get(pk=self.id)))


@dataclass
class Trail:
    """The changes that stand, oldest first, and those that were undone, the next to redo last."""

    done: list[Made] = field(default_factory=list)
    undone: list[Made] = field(default_factory=list)

    @property
    def to_undo(self) -> Made | None:
        return self.done[-1] if len(self.done) > 1 else None

    @property
    def to_redo(self) -> Made | None:
        return self.undone[-1] if self.undone else None


def trail(stored: StoredPlan) -> Trail:
    """Every edit walks the whole history, so it is read as bare values."""
    walked = Trail()
    changes = stored.changes.exclude(action__in=(Action.APPROVE, Action.REOPEN))
    for action, pk, text in changes.values_list("action", "id", "text"):
        if action == Action.UNDO:
            walked.undone.append(walked.done.pop())
        elif action == Action.REDO:
            walked.done.append(walked.undone.pop())
        else:
            walked.done.append(Made(pk, text))
            walked.undone.clear()
    return walked


@transaction.atomic
def undo(stored: StoredPlan, user: User | None, *, revision: int | None = None) -> StoredPlan:
    stored = for_change(stored, revision)
    walked = trail(stored)
    if walked.to_undo is None:
        raise Refused(_("There is nothing to undo."))
    text = _("Undid: %(change)s") % {"change": walked.to_undo.text}
    record(stored, walked.done[-2].content(), Action.UNDO, text, user)
    return stored


@transaction.atomic
def redo(stored: StoredPlan, user: User | None, *, revision: int | None = None) -> StoredPlan:
    stored = for_change(stored, revision)
    change = trail(stored).to_redo
    if change is None:
        raise Refused(_("There is nothing to redo."))
    record(stored, change.content(), Action.REDO, _("Redid: %(change)s") % {"change": change.text}, user)
    return stored
