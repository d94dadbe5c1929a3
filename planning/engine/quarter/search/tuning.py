"""The numbers that steer the quarter search. They were set by `make bench`; none changes a rule."""

# Time, as shares of what is left
WRITING_SHARE = 0.5  # if writing the model takes longer, the rest would not solve it
EXACT_SHARE = 0.3
REPAIR_SHARE = 0.6
ROUNDING_SHARE = 0.7  # for each attempt
FIRST_ROUNDING_SHARE = 0.05  # kept back for rounding until one has been timed
POLL_SECONDS = 0.03
REPORT_SECONDS = 0.5  # between two rounded and reported plans, at least
ROUNDING_PAUSE = 20  # times its own duration, until the next rounding
COMPLETION_PAUSE = 10  # the same, for new quantities of the whole solution

# The exact solution of a small quarter
EXACT_LOTS = 50
EXACT_NODES = 300  # what takes longer is better left to the search
EXACT_HOURS = 1e-3  # plans that differ by less count as equal

# Prices. A piece's price is what one piece could save by going elsewhere: its hours and a changeover.
MISSED_PIN_PIECES = 20
UNPLANNED_PIECES = 2  # for the cheapest piece left out; dearer ones cost more, in proportion
CHEAPEST_PRICE = 0.1  # of the median price: still cheaper pieces count as this, to keep the prices in range
MOVED_PIECE = 4.0  # a piece's price once moves, or the smallest batch, are counted in pieces
DEAREST_EXCESS = 2e4  # hours; dearer prices would drown cost hours in the solver's tolerances
SMALL_IN_EXCESSES = 10  # a small batch or run costs as much as so many batches too many, at most
MARGIN_PRICE = 2  # for using a piece of margin, in the hours of the longest piece
GUIDE = 0.005  # what the longest piece's hours count for beside one unit of a goal
TIE_HOURS = 1e-4  # the most that a month is preferred by, for each piece

# How much of a goal's allowance each step may use. Each counts pieces more strictly than the one before.
FOR_GOALS, FOR_RELAXATION, FOR_SOLUTIONS = 0.6, 0.7, 0.8

# Repair
USUAL_RUN = 500  # pieces; turns what a piece costs into what a run does
LINES_TRIED = (2, 4)  # for each batch, by each thread
WHOLE_MINIMUM, ONE_BATCH = 10, 0.01  # what it costs to break a decision, in batches too many
FRESH_STARTS = 6  # for each style, after both ways of a decision have failed
IDLE_ROUNDS = 6  # without progress, after which the repair ends

# Neighbourhoods
STEP_SECONDS = 0.05  # the number of open runs grows or shrinks so that a step takes about this long
LONGEST_STEP = 7  # times as long
FIRST_RUNS, FEWEST_RUNS = 25.0, 12  # that are open in a step
UNTIMED_RUNS = 20  # about as many are open where no clock sets their number
GROWTH, SHRINKAGE = 1.1, 0.85
RUNS_TRIED = (2, 3, 3, 6)  # for each style; few runs of many styles pay best
TROUBLED_FIRST = 0.7  # how often a step begins at a style with a small batch or run
STEP_TOLERANCE = 2e-4  # of the hours, or half a changeover if less: a step need not prove its last hour

# Failed steps in a row, after which steps grow, the proof begins, or a replan ends
LEAST_FAILURES = 3
STYLES_A_FAILURE, STYLES_A_FAILURE_IN_A_REPLAN = 4, 12  # in a replan few styles have a reason to move
TROUBLED_FAILURES = 4  # a small batch that resists small steps is worth larger ones sooner than hours are
MOST_EFFORT = 5  # times that of a usual step
SECONDS_A_STYLE = 0.03  # that a replan goes on trying to lose a small batch, or spread

# The bound
NEARLY_PROVEN = 1.5  # times the gap asked for: from there on the proof is begun at once
QUICK_PROOF_LOTS = 1500  # beyond this the bound rises slowly, so the proof waits for more failures:
SLOW_PROOF_FAILURES = 4  # so many times as many
PROVABLE_RUNS = 1500  # beyond this the whole model's bound does not move while a planner waits

# Rounding
ROUNDING_GAP = 1e-4
ROUNDING_NODES = 200
REACHES = (0, 3, 50)  # pieces from the fractions within which whole ones are sought, in turn
