; Model D: one month's batches split among the lines, by Vogel's approximation.
; planning/engine/classic/vogel.py is the same algorithm: change both together.
;
; A lot is a style's pieces in those materials that the same lines may sew.
; Cards, all numbers whole, everything numbered from 1:
;   one card      month, lines, lots
;   the funds     each line's time
;   each lot      style, how many parts, time for a piece on each line (0: may not sew it),
;                 then for each part: material, pieces
; Printed:
;   SEW month line style material pieces
; STOP 0: done. STOP 1: the data does not fit. STOP 2: a number overflowed.

        INCLUDE macros
        INCLUDE print
        JUMP    start

; ---- Core ------------------------------------------------------------------------------------------
; The index is subtracted from an address, so a table lies below its label. Lines are held as 2*number.

MOST_LINES:     EQU     32
MOST_LOTS:      EQU     3000
DRUM_WORDS:     EQU     131072

                ALIGN
                SPACE   2*MOST_LINES
fund:                                   ; t_l, less what is placed
                SPACE   2*MOST_LINES
line_low:                               ; the least cost in the line's column,
                SPACE   2*MOST_LINES
line_next:                              ; the next least,
                SPACE   2*MOST_LINES
line_lot:                               ; and the lot with the least
                SPACE   2*MOST_LINES    ; the lot in hand, as on drum:
minutes:                                ; c_il,
wanted:         WORD    0               ; the pieces not placed yet,
fastest:        WORD    0               ; the least c_il,
fastest_line:   HALF    0
style:          HALF    0
part_at:        HALF    0               ; and the drum address of its first unfinished part
material:       WORD    0               ; the part in hand, as on drum
pieces:         WORD    0
                SPACE   MOST_LOTS
closed:                                 ; by lot: no line can take any more of it

none:           WORD    4611686018427387904.0   ; dearer than any cell
cost:           WORD    0
low:            WORD    0               ; the offer in hand: its least cost,
next_low:       WORD    0               ; the next least,
lot:            HALF    0               ; and its cell
line:           HALF    0
best_penalty:   WORD    0               ; the best offer so far
best_low:       WORD    0
best_lot:       HALF    0
best_line:      HALF    0
amount:         WORD    0               ; pieces to place
month:          HALF    0
last_line:      HALF    0
lots:           HALF    0
lot_words:      HALF    0               ; on drum: the lots, then their parts

; ---- The whole algorithm ---------------------------------------------------------------------------

start:  SAY     "LINE TASKS BY VOGEL'S METHOD"
        PRINT
        PRINT
        TAB     6
        SAY     "MONTH    LINE   STYLE MATERIAL     PIECES"
        PRINT
        CALL    read_cards
.step:  LOAD    =-1.0
        STORE   best_penalty
        CALL    weigh_lots
        CALL    weigh_lines
        LOAD    best_penalty
        JLT     .rest                   ; no cell can take another piece
        CALL    fill_best_cell
        JUMP    .step
.rest:  CLEAR.H lot                     ; what fits on no line goes to its fastest, over the fund
.lot:   NEXT    lot, 1, lots, .done
        CALL    read_lot
        MOVE    fastest_line, line
        LOAD    wanted
        CALL    place
        JUMP    .lot
.done:  JOVER   overflow
        STOP    0
too_large:
        STOP    1
overflow:
        STOP    2

read_cards:
        HALF    0
        READ
        STORE.H month
        READ
        CMP.H   =MOST_LINES+1
        JGE     too_large
        ADD.H   =4
        STORE.H lot_words
        SUB.H   =4
        SHL     1
        STORE.H last_line
        READ
        CMP.H   =MOST_LOTS+1
        JGE     too_large
        STORE.H lots
        MUL.H   lot_words
        STORE.H .free
.fund:  NEXT    line, 2, last_line, .lot
        LDX     line
        FREAD
        STORE   fund[X]
        JUMP    .fund

.lot:   NEXT    lot, 1, lots, .done
        READ
        STORE.H style
        READ
        STORE.H .parts
        CLEAR   wanted
        MOVE    .free, part_at
        LOAD    none
        STORE   fastest
        CLEAR.H line
.rate:  NEXT    line, 2, last_line, .part
        LDX     line
        FREAD
        STORE   minutes[X]
        JZ      .rate
        FCMP    fastest
        JGE     .rate
        STORE   fastest
        STX     fastest_line
        JUMP    .rate
.part:  READ
        STORE   material
        FREAD
        STORE   pieces
        RAISE   wanted
        LOAD.H  .free
        CMP.H   =DRUM_WORDS-1
        JGE     too_large
        DRUM    DWRITE, 2, material
        STEP    .free, 2
        STEP    .parts, -1
        JNZ     .part
        CALL    write_lot
        JUMP    .lot
.done:  RETURN  read_cards
.free:  HALF    0
.parts: HALF    0

; ---- Penalties: what a row or a column would lose by taking its second cheapest cell ----------------

weigh_lots:                             ; makes each row's offer, and notes each column's two cheapest
        HALF    0
        LDX     last_line
        LOAD    none
.clear: STORE   line_low[X]
        STORE   line_next[X]
        LOOP    .clear
        CLEAR.H lot
.lot:   NEXT    lot, 1, lots, .done
        LDX     lot
        LOAD.H  closed[X]
        JNZ     .lot
        CALL    read_lot
        LOAD    wanted
        JZ      .close
        CALL    weigh_cells
        LOAD    low
        FCMP    none
        JGE     .close
        LOAD    next_low                ; a lot must be placed, so its last cell comes before all else
        FCMP    none
        JGE     .offer
        FSUB    low
.offer: CALL    offer
        JUMP    .lot
.close: LDX     lot
        MOVE    =1, closed[X]
        JUMP    .lot
.done:  RETURN  weigh_lots

weigh_cells:
        HALF    0
        LOAD    none
        STORE   low
        STORE   next_low
        LDX     last_line
.cell:  LOAD    minutes[X]
        JZ      .skip
        LOAD    fund[X]
        FCMP    minutes[X]
        JLT     .skip                   ; not one more piece fits
        LOAD    minutes[X]
        FSUB    fastest                 ; a piece costs the time that it loses against its fastest line
        STORE   cost
        LOAD    low                     ; the row; of equals, the lower line
        FCMP    cost
        JLT     .dearer
        STORE   next_low
        LOAD    cost
        STORE   low
        STX     line
        JUMP    .column
.dearer: LOAD   cost
        FCMP    next_low
        JGE     .column
        STORE   next_low
.column: FCMP   line_low[X]             ; the column; of equals, the lower lot
        JGE     .second
        SWAP    line_low[X]
        STORE   line_next[X]
        MOVE    lot, line_lot[X]
        JUMP    .skip
.second: FCMP   line_next[X]
        JGE     .skip
        STORE   line_next[X]
.skip:  LOOP    .cell
        RETURN  weigh_cells

weigh_lines:
        HALF    0
        CLEAR.H line
.line:  NEXT    line, 2, last_line, .done
        LDX     line
        MOVE    line_lot[X], lot
        LOAD    line_low[X]
        STORE   low
        LOAD    line_next[X]
        FCMP    none
        JGE     .line                   ; a line need not be filled, so one cell makes no offer
        FSUB    low
        CALL    offer
        JUMP    .line
.done:  RETURN  weigh_lines

offer:  HALF    0                       ; A: the penalty. The greatest wins; of equals, the cheaper cell
        FCMP    best_penalty
        JLT     .done
        SWAP    best_penalty
        FCMP    best_penalty
        JLT     .wins
        LOAD    low
        FCMP    best_low
        JGE     .done
.wins:  LOAD    low
        STORE   best_low
        MOVE    lot, best_lot
        MOVE    line, best_line
.done:  RETURN  offer

; ---- Placing ---------------------------------------------------------------------------------------

fill_best_cell:
        HALF    0
        MOVE    best_lot, lot
        MOVE    best_line, line
        CALL    read_lot
        LDX     line
        LOAD    fund[X]
        FDIV    minutes[X]
        WHOLE
        FMIN    wanted
        STORE   amount
        LOWER   wanted
        LOAD    amount
        FMUL    minutes[X]
        LOWER   fund[X]
        LOAD    amount
        CALL    place
        CALL    write_lot
        RETURN  fill_best_cell

place:  HALF    0                       ; the line gets A pieces of the lot, part by part
        STORE   amount
.part:  JZ      .done
        LOAD.H  part_at
        DRUM    DREAD, 2, material
        LOAD    amount
        FMIN    pieces
        STORE   .taken
        SAY     "SEW"
        LOAD.H  month
        NUMBER  11
        LOAD.H  line
        SHR     1
        NUMBER  19
        LOAD.H  style
        NUMBER  27
        LOAD    material
        NUMBER  36
        LOAD    .taken
        FIX
        NUMBER  47
        PRINT
        LOAD    .taken
        LOWER   pieces
        JZ      .whole
        LOAD.H  part_at
        DRUM    DWRITE, 2, material
.done:  RETURN  place
.whole: STEP    part_at, 2
        LOAD    .taken
        LOWER   amount
        JUMP    .part
.taken: WORD    0

; ---- The drums -------------------------------------------------------------------------------------

LOT:    MACRO   name, transfer
{name}: HALF    0
        LOAD.H  lot
        SUB.H   =1
        MUL.H   lot_words
        SEEK
        LDX     last_line
        LOAD.H  lot_words
        {transfer} minutes[X]
        RETURN  {name}
        ENDM

        LOT     read_lot, DREAD
        LOT     write_lot, DWRITE
