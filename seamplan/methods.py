"""The planning methods by name. They are paths, so that only the chosen one is imported."""

METHODS = {
    "schedule": "planning.engine.schedule.method.solve",
    "optimal": "planning.engine.quarter.optimal.solve",
    "1968": "planning.engine.classic.solve",
    "ural4": "ural4_sim.method.solve",
}
