from planning.models.job import Job as Job
from planning.models.job import Worker as Worker
from planning.models.plan import Approval as Approval
from planning.models.plan import Change as Change
from planning.models.plan import PlanKind as PlanKind
from planning.models.plan import State as State
from planning.models.plan import StoredPlan as StoredPlan
