"""Hand edits of a stored plan, with undo and redo."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from planning.engine.board.board import keep
from planning.engine.board.edits import BoardEdit
from planning.engine.core.refusal import Refused
from planning.engine.editing.edits import Edit, apply
from planning.models import Change, StoredPlan
from planning.models.documents import keep_open, open_content, pack_input
from planning.plans import boards
from planning.plans.locks import locked_months
from planning.plans.storing import checked, for_change, record

Action = Change.Action
MOST_TOLD = 10  # edits of one step that its line in the history spells out


@transaction.atomic
def edit(
    stored: StoredPlan, edits: Iterable[Edit | BoardEdit], user: User | None, *, revision: int | None = None
) -> StoredPlan:
    """All the edits or none, as one step of undo. `revision` is the one that the editor saw."""
    stored = for_change(stored, revision)
    if stored.is_schedule:
        _edit_schedule(stored, cast(list[BoardEdit], list(edits)), user)
        return stored
    edits = list(edits)
    if not all(isinstance(edit, Edit) for edit in edits):
        raise Refused(_("That is an edit of a schedule, and this is a quarter plan."))
    locked = locked_months(stored)
    draft, told = apply(stored.facts(), stored.draft(), cast(list[Edit], edits), locked)
    summary = stored.summary if draft.plan == stored.tables() else _without_bounds(stored)
    record(stored, checked(stored, draft, summary, locked), Action.EDIT, _in_one_line(told), user)
    return stored


def _edit_schedule(stored: StoredPlan, edits: list[BoardEdit], user: User | None) -> None:
    edited, broken_before = boards.try_edits(stored, edits), stored.broken_count
    draft = boards.draft_after(stored, edits, edited)
    if other_input := edited.board.facts is not stored.schedule_facts():
        Change.objects.filter(pk=trail(stored).done[-1].id).update(snapshot=stored.snapshot)
        stored.snapshot = pack_input(edited.board.facts.book)
    same = not other_input and draft.plan.days == stored.tables().days
    content = checked(stored, draft, stored.summary if same else _without_bounds(stored))
    if len(broken := [problem for problem in content.problems if problem.kind.hard]) > broken_before:
        raise Refused(_("That would break a rule: %(rule)s.") % {"rule": broken[0].message})
    text = _in_one_line(edited.told) + ("" if same else f": {edited.effect.sentence()}")
    record(stored, content, Action.EDIT, text, user)
    keep_open(bytes(stored.document), content)
    keep(edited.board, draft.plan)
    if other_input:
        stored.changes.filter(revision=stored.revision).update(snapshot=stored.snapshot)


def _without_bounds(stored: StoredPlan) -> dict[str, Any]:
    """A bound holds only for plans that meet the higher goals as well as the solver's did."""
    return {name: None if name.startswith("bound_") else value for name, value in stored.summary.items()}


def _in_one_line(told: list[str]) -> str:
    more = [_("and %(count)s more") % {"count": len(told) - MOST_TOLD}] if len(told) > MOST_TOLD else []
    return "; ".join(told[:MOST_TOLD] + more)


class Undoable(NamedTuple):
    """A change that made a document of its own."""

    id: int
    text: str

    def return_to(self, stored: StoredPlan, action: Change.Action, text: str, user: User | None) -> None:
        document, snapshot = Change.objects.values_list("document", "snapshot").get(pk=self.id)
        stored.snapshot = bytes(snapshot) or stored.snapshot
        record(stored, open_content(bytes(document)), action, text, user)


@dataclass
class Trail:
    """The changes that stand, oldest first, and those that were undone, the next to redo last."""

    done: list[Undoable] = field(default_factory=list)
    undone: list[Undoable] = field(default_factory=list)

    @property
    def to_undo(self) -> Undoable | None:
        return self.done[-1] if len(self.done) > 1 else None

    @property
    def to_redo(self) -> Undoable | None:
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
            walked.done.append(Undoable(pk, text))
            walked.undone.clear()
    return walked


@transaction.atomic
def undo(stored: StoredPlan, user: User | None, *, revision: int | None = None) -> StoredPlan:
    stored = for_change(stored, revision)
    walked = trail(stored)
    if walked.to_undo is None:
        raise Refused(_("There is nothing to undo."))
    text = _("Undid: %(change)s") % {"change": walked.to_undo.text}
    walked.done[-2].return_to(stored, Action.UNDO, text, user)
    return stored


@transaction.atomic
def redo(stored: StoredPlan, user: User | None, *, revision: int | None = None) -> StoredPlan:
    stored = for_change(stored, revision)
    change = trail(stored).to_redo
    if change is None:
        raise Refused(_("There is nothing to redo."))
    change.return_to(stored, Action.REDO, _("Redid: %(change)s") % {"change": change.text}, user)
    return stored
