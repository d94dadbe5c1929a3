"""All that can be done with a stored plan. Pages, the API and commands call these and hold no rule."""

from planning.engine.core.refusal import Refused
from planning.plans.approving import approve, obstacles, reopen
from planning.plans.carrying_on import carrying_on, following, schedule_in_force
from planning.plans.editing import edit, redo, undo
from planning.plans.generating import generate, generate_like, methods
from planning.plans.inputs import InputChange, current_book, current_quarter, input_changes
from planning.plans.locks import approved_plan, approved_plans, locked_months
from planning.plans.steps import STEPS, start_step
from planning.plans.storing import Conflict, copy, delete, rename, reserve, store_result

__all__ = [
    "STEPS",
    "Conflict",
    "InputChange",
    "Refused",
    "approve",
    "approved_plan",
    "approved_plans",
    "carrying_on",
    "copy",
    "current_book",
    "current_quarter",
    "delete",
    "edit",
    "following",
    "generate",
    "generate_like",
    "input_changes",
    "locked_months",
    "methods",
    "obstacles",
    "redo",
    "rename",
    "reopen",
    "reserve",
    "schedule_in_force",
    "start_step",
    "store_result",
    "undo",
]
