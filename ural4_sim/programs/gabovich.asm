; Model B: the quarter's orders split into months, by Gabovich's algorithm.
; planning/engine/classic/gabovich.py is the same algorithm: change both together.
;
; Cards, all numbers whole, everything numbered from 1:
;   one card      styles, materials, shops, products, orders, least batch, half and thirds thresholds
;   each shop     time in months 1 and 2
;   each style    time for a piece, shop
;   each material what arrives in months 1 and 2
;   each product  style, material, price, usage
;   each order    customer, style, material, pieces to sew, pieces ordered, pieces had by months 1 and 2
;                 (sorted by customer, style and material)
; Printed:
;   PLAN month style material pieces
;   SEND month order pieces
; STOP 0: done. STOP 1: the data does not fit. STOP 2: a number overflowed.

        INCLUDE macros
        INCLUDE print
        JUMP    start

; ---- Core ------------------------------------------------------------------------------------------
; The index is subtracted from an address, so a table lies below its label: entry k is at -k*RECORD.
; A field for month 2 lies just below month 1's, and ADDX month reaches it.

MOST:           EQU     60              ; styles, materials or shops
RECORD:         EQU     14
SHOP:           EQU     4
SCOPE:          EQU     8
DRUM_WORDS:     EQU     131072

                ALIGN
                SPACE   MOST*RECORD     ; one style's products, by material; the other styles are on drum
row:
price:          EQU     row
usage:          EQU     row+2           ; b_ts
left:           EQU     row+4           ; a_ts: not in a month yet. It is "month 3" of the next field
sewn:           EQU     row+8           ; Z_ts and w_ts, by month
free:           EQU     row+12          ; the part of that which is for no order yet, by month

                SPACE   MOST*RECORD
styles:
minutes:        EQU     styles          ; t_t
style_left:     EQU     styles+2        ; a_t. It is "month 3" of the next field
batch:          EQU     styles+6        ; Z_t, by month
shop:           EQU     styles+8
nth_style:      EQU     styles+9        ; the numbering: which style stands in this place
style_order:    EQU     styles+10       ; block I: the customer's first order of the style, or 0
grown:          EQU     styles+11       ; the set T'

                SPACE   MOST*RECORD
materials:
stock:          EQU     materials+2     ; B_sn, by month
material_order: EQU     materials+5     ; block I: the first order of style t in the material, or 0
nth_material:   EQU     materials+6     ; the numbering, by month
key:            EQU     materials+8     ; `rank` sorts by this ...
ranked:         EQU     materials+10    ; ... into this

                SPACE   MOST*SHOP
shops:
time:           EQU     shops+2         ; T_n, by month

                SPACE   3*SCOPE         ; block 0: sums for the current product, style and customer
scopes:
worth:          EQU     scopes
had_1:          EQU     scopes+2
had_2:          EQU     scopes+4
before:         EQU     scopes+6        ; the last order before the scope

owed:           WORD    0               ; the constraint O_vu in hand, three words as on drum: C_vu,
first:          HALF    0               ; its orders,
last:           HALF    0
group:          HALF    0               ; u,
kin:            HALF    0               ; and the drum address of the customer's first constraint
other_owed:     WORD    0               ; O_v'u', likewise
other_first:    HALF    0
other_last:     HALF    0
other_group:    HALF    0
other_kin:      HALF    0

packed:         WORD    0               ; order o as on drum: pieces, 6 bits of style, 6 of material
unpromised:     WORD    0               ; a_tsk, in pieces
order_style:    HALF    0
order_material: HALF    0

least_batch:    WORD    0
half:           WORD    0
thirds:         WORD    0
g:              WORD    0               ; the correction in hand, in pieces
value:          WORD    0               ; and in money
time_left:      WORD    0               ; T_n, or in a trial T'_n

last_style:     HALF    0               ; styles and materials are held as number*RECORD
last_material:  HALF    0
last_shop:      HALF    0
products:       HALF    0
orders:         HALF    0
orders_at:      HALF    0               ; on drum: the products, then the orders, then the constraints
constraints_at: HALF    0
constraints_end: HALF   0
t:              HALF    0               ; the style in hand
s:              HALF    0               ; the material
o:              HALF    0               ; the order
u:              HALF    0               ; the group
month:          HALF    0               ; 0, 2, 4 for months 1, 2, 3
cloth:          HALF    0               ; the month whose cloth is used
place:          HALF    0               ; in the numbering of styles
spot:           HALF    0               ; in the numbering of materials

; ---- The whole algorithm ---------------------------------------------------------------------------

start:  SAY     "MONTHLY PLANS BY GABOVICH'S ALGORITHM"
        PRINT
        CALL    block_0
        CALL    head_send
        CALL    block_ii                ; the first big block: milestones
        CLEAR.H month
        CALL    block_vi                ; the second big block: batches
        CALL    block_x
        CALL    block_vi
        CALL    block_x
        CALL    print_plan              ; month 3 is the remainder
        CALL    hand_out
        JOVER   overflow
        STOP    0
too_large:
        STOP    1
overflow:
        STOP    2

; ---- Block 0: read the cards, compose the constraints (5), number styles and materials --------------

COUNT:  MACRO   size, last              ; reads how many entries a table has
        READ
        CMP.H   =MOST+1
        JGE     too_large
        MUL.H   ={size}
        STORE.H {last}
        CLEAR.H place
        ENDM

ENTRY:  MACRO   size, last, done        ; X := the table's next entry
        NEXT    place, {size}, {last}, {done}
        LDX     place
        ENDM

WHICH:  MACRO   cell                    ; reads the number of a style or material
        READ
        MUL.H   =RECORD
        STORE.H {cell}
        ENDM

block_0: HALF   0
        COUNT   RECORD, last_style
        COUNT   RECORD, last_material
        COUNT   SHOP, last_shop
        READ
        STORE.H products
        READ
        STORE.H orders
        FREAD
        STORE   least_batch
        FREAD
        STORE   half
        FREAD
        STORE   thirds
        LOAD.H  last_style
        MUL.H   last_material
        DIV.H   =2*RECORD
        STORE.H orders_at
        ADD.H   orders
        CMP.H   =DRUM_WORDS
        JGE     too_large
        ADD.H   =1
        STORE.H constraints_at
        STORE.H constraints_end
        STORE.H kin

.shop:  ENTRY   SHOP, last_shop, .styles
        FREAD
        STORE   time[X]
        FREAD
        STORE   time-2[X]
        JUMP    .shop
.styles: CLEAR.H place
.style: ENTRY   RECORD, last_style, .materials
        FREAD
        STORE   minutes[X]
        READ
        MUL.H   =SHOP
        STORE.H shop[X]
        JUMP    .style
.materials: CLEAR.H place
.material: ENTRY RECORD, last_material, .product
        FREAD
        STORE   stock[X]
        FREAD
        STORE   stock-2[X]
        JUMP    .material
.product: STEP  products, -1
        JLT     .order
        WHICH   t
        WHICH   s
        LDX     s
        FREAD
        STORE   price[X]
        FREAD
        STORE   usage[X]
        CALL    write_product
        JUMP    .product

.order: NEXT    o, 1, orders, .end
        CALL    read_order_card
        JUMP    .order
.end:   LDX     =3*SCOPE
        CALL    close_scopes
        CALL    number_styles
        CALL    number_materials
        STEP    month, 2
        CALL    number_materials
        RETURN  block_0

read_order_card:
        HALF    0
        READ
        SWAP.H  .customer
        SUB.H   .customer
        STORE.H .changed
        WHICH   order_style
        WHICH   order_material
        LOAD.H  o                       ; which scopes ended with the card before?
        SUB.H   =1
        JZ      .take
        LDX     =3*SCOPE
        LOAD.H  .changed
        JNZ     .close
        LDX     =2*SCOPE
        LOAD.H  order_style
        SUB.H   t
        JNZ     .close
        LDX     =SCOPE
        LOAD.H  order_material
        SUB.H   s
        JZ      .take
.close: CALL    close_scopes
        LOAD.H  .changed
        JZ      .take
        MOVE    constraints_end, kin
.take:  MOVE    order_style, t
        MOVE    order_material, s
        FREAD
        STORE   unpromised
        CALL    write_order
        CALL    read_product
        LOAD    unpromised
        RAISE   left[X]
        CALL    write_product
        LDX     t
        LOAD    unpromised
        RAISE   style_left[X]
        CLEAR.H .field                  ; the last three numbers, as money, go to worth, had_1 and had_2
.sum:   LDX     s
        FREAD
        FMUL    price[X]
        STORE   value
        LDX     .field
        LOAD    value
        RAISE   worth-SCOPE[X]
        LOAD    value
        RAISE   worth-2*SCOPE[X]
        LOAD    value
        RAISE   worth-3*SCOPE[X]
        STEP    .field, -2
        CMP.H   =-4
        JGE     .sum
        RETURN  read_order_card
.customer: HALF 0
.changed: HALF  0
.field: HALF    0

close_scopes:                           ; X: the widest scope that ends before order o
        HALF    0
.scope: LOAD    worth[X]
        FCMP    thirds
        JLT     .half
        FADD    =2.0                    ; a third, rounded up, by month 1: groups 1 to 3
        FDIV    =3.0
        WHOLE
        FSUB    had_1[X]
        STORE   owed
        SET     0
        CALL    compose
        LOAD    worth[X]                ; two thirds by month 2: groups 4 to 6
        FADD    worth[X]
        FADD    =2.0
        FDIV    =3.0
        WHOLE
        FSUB    had_2[X]
        STORE   owed
        SET     3
        CALL    compose
        JUMP    .clear
.half:  FCMP    half
        JLT     .clear
        FADD    =1.0                    ; a half by month 2: groups 7 to 9
        FDIV    =2.0
        WHOLE
        FSUB    had_2[X]
        STORE   owed
        SET     6
        CALL    compose
.clear: CLEAR   worth[X]
        CLEAR   had_1[X]
        CLEAR   had_2[X]
        LOAD.H  o
        SUB.H   =1
        STORE.H before[X]
        DOWN    SCOPE, .scope
        RETURN  close_scopes

compose:                                ; A: the group less the scope's level
        HALF    0
        STX     group
        SWAP.H  group
        DIV.H   =SCOPE
        ADD.H   group
        STORE.H group
        LOAD.H  before[X]
        ADD.H   =1
        STORE.H first
        LOAD.H  o
        SUB.H   =1
        STORE.H last
        LOAD.H  constraints_end
        CMP.H   =DRUM_WORDS-2
        JGE     too_large
        DRUM    DWRITE, 3, owed
        STEP    constraints_end, 3
        RETURN  compose

number_styles:                          ; the more is left of a style, the earlier its place
        HALF    0
        LDX     last_style
.key:   LOAD    style_left[X]
        STORE   key[X]
        DOWN    RECORD, .key
        LOAD.H  last_style
        CALL    rank
        LDX     last_style
.keep:  MOVE    ranked[X], nth_style[X]
        DOWN    RECORD, .keep
        RETURN  number_styles

number_materials:                       ; the more of a material arrives in the month, the earlier
        HALF    0
        LDX     last_material
.key:   STX     s
        ADDX    month
        LOAD    stock[X]
        LDX     s
        STORE   key[X]
        DOWN    RECORD, .key
        LOAD.H  last_material
        CALL    rank
        LDX     last_material
.keep:  STX     s
        LOAD.H  ranked[X]
        ADDX    month
        STORE.H nth_material[X]
        LDX     s
        DOWN    RECORD, .keep
        RETURN  number_materials

rank:   HALF    0                       ; A: the last entry. Largest key first; of equals, the lower entry
        STORE.H .last
        CLEAR.H place
.next:  NEXT    place, RECORD, .last, .done
        CLEAR   .best
        LDX     .last
.look:  LOAD    key[X]
        FCMP    .best
        JLT     .less
        STORE   .best
        STX     .which
.less:  DOWN    RECORD, .look
        LDX     .which
        LOAD    =-1.0                   ; taken
        STORE   key[X]
        LDX     place
        MOVE    .which, ranked[X]
        JUMP    .next
.done:  RETURN  rank
.best:  WORD    0
.last:  HALF    0
.which: HALF    0

; ---- Block I: examine a constraint, and look for products to meet it from ---------------------------

block_i: HALF   0
        MOVE    month, cloth
.try:   LDX     last_style              ; where do the customer's orders of each style begin?
.clear: CLEAR.H style_order[X]
        DOWN    RECORD, .clear
        MOVE    last, o
.mark:  CALL    read_order
        LDX     order_style
        MOVE    o, style_order[X]
        STEP    o, -1
        CMP.H   first
        JGE     .mark
        CLEAR.H place
.style: ENTRY   RECORD, last_style, .short
        MOVE    nth_style[X], t
        LDX     t
        MOVE    style_order[X], o
        JZ      .style
        CALL    examine_style
        SET     0
        FCMP    owed
        JLT     .style
        RETURN  block_i
.short: LOAD.H  cloth                   ; q := 1: month 2 falls back on month 1's cloth
        CLEAR.H cloth
        JNZ     .try
        RETURN  block_i

examine_style:                          ; the orders of style t, from o on, by the numbering of materials
        HALF    0
        LDX     last_material
.clear: CLEAR.H material_order[X]
        DOWN    RECORD, .clear
.mark:  CALL    read_order
        LOAD.H  order_style
        SUB.H   t
        JNZ     .marked
        LDX     order_material
        LOAD.H  material_order[X]
        JNZ     .known
        MOVE    o, material_order[X]
.known: NEXT    o, 1, last, .marked
        JUMP    .mark
.marked: CLEAR.H spot
.material: NEXT spot, RECORD, last_material, .done
        LDX     spot
        ADDX    cloth
        MOVE    nth_material[X], s
        LDX     s
        MOVE    material_order[X], o
        JZ      .material
        CALL    read_product
.order: CALL    read_order
        LOAD.H  order_style
        SUB.H   t
        JNZ     .material
        LOAD.H  order_material
        SUB.H   s
        JNZ     .material
        CALL    block_iii
        JZ      .next
        CALL    block_iv
        CALL    block_v
        SET     0
        FCMP    owed
        JGE     .done
.next:  NEXT    o, 1, last, .material
        JUMP    .order
.done:  RETURN  examine_style

; ---- Block II: find the next constraint that is not met, group by group -----------------------------

block_ii: HALF  0
        CLEAR.H month
.group: NEXT    u, 1, =9, .done
        LOAD.H  u
        CMP.H   =4
        JLT     .scan
        MOVE    =2, month               ; groups 4 to 9 are month 2's
.scan:  MOVE    constraints_at, .at
.next:  LOAD.H  .at
        CMP.H   constraints_end
        JGE     .group
        DRUM    DREAD, 3, owed
        STEP    .at, 3
        LOAD.H  group
        SUB.H   u
        JNZ     .next
        SET     0
        FCMP    owed
        JGE     .next
        CALL    block_i
        JUMP    .next
.done:  RETURN  block_ii
.at:    HALF    0

; ---- Block III: g := the least of the order, what is owed, the time and the cloth -------------------

block_iii: HALF 0
        CALL    look_at_time
        LDX     s
        LOAD    price[X]
        JZ      .done
        FADD    owed                    ; the pieces that would meet the constraint, rounded up
        FSUB    =1.0
        FDIV    price[X]
        WHOLE
        FMIN    unpromised
        CALL    possible
.done:  RETURN  block_iii

; ---- Block IV: the correction counts towards the customer's later constraints that cover the order --

block_iv: HALF  0
        LDX     s
        LOAD    g
        FMUL    price[X]
        STORE   value
        MOVE    kin, .at
.next:  CMP.H   constraints_end
        JGE     .done
        DRUM    DREAD, 3, other_owed
        LOAD.H  other_kin
        SUB.H   kin
        JNZ     .done
        LOAD.H  u
        CMP.H   other_group
        JGE     .skip
        LOAD.H  o
        CMP.H   other_first
        JLT     .skip
        LOAD.H  other_last
        CMP.H   o
        JLT     .skip
        LOAD    value
        LOWER   other_owed
        LOAD.H  .at
        DRUM    DWRITE, 1, other_owed
.skip:  STEP    .at, 3
        JUMP    .next
.done:  RETURN  block_iv
.at:    HALF    0

; ---- Block V: correct the constraint, the order, the plan, the cloth and the time -------------------

block_v: HALF   0
        LOAD    value
        LOWER   owed
        CALL    send
        CALL    write_order
        CALL    enter
        CALL    write_product
        RETURN  block_v

; ---- Block VI: find a batch to grow, least left first -----------------------------------------------
; Cycle 0 takes small batches (p = 0, p' = 0), cycle 1 the other batches (p' = 1), cycle 2 the rest.

block_vi: HALF  0
        MOVE    month, cloth
        CALL    number_styles
        LDX     last_style
.clear: CLEAR.H grown[X]
        DOWN    RECORD, .clear
        CLEAR.H .cycle
.begin: LDX     last_style
.style: STX     place
        MOVE    nth_style[X], t
        LDX     t
        LOAD.H  grown[X]
        JNZ     .next
        LOAD    style_left[X]
        JZ      .next
        LOAD.H  .cycle
        CMP.H   =2
        JGE     .grow
        ADDX    month
        LOAD    batch[X]
        JZ      .next
        FCMP    least_batch
        JLT     .grow
        LOAD.H  .cycle
        JZ      .next
.grow:  LDX     t
        MOVE    =1, grown[X]
        CALL    read_row
        CALL    block_viii
        CALL    write_row
.next:  LDX     place
        DOWN    RECORD, .style
        NEXT    .cycle, 1, =2, .done
        JUMP    .begin
.done:  RETURN  block_vi
.cycle: HALF    0

; ---- Block VII: g := d'', the most of the material in place X that task, cloth and time allow -------

block_vii: HALF 0
        ADDX    month
        MOVE    nth_material[X], s
        LDX     s
        LOAD    left[X]
        CALL    possible
        RETURN  block_vii

; ---- Block VIII: grow the batch of style t, but never so as to leave a small batch behind -----------

block_viii: HALF 0
        LDX     last_material
.material: STX  spot
        CALL    look_at_time
        LDX     spot
        CALL    block_vii
        JZ      .next
        LDX     t
        LOAD    style_left[X]
        FSUB    g                       ; h
        JZ      .safe
        FCMP    least_batch
        JLT     .danger
.safe:  CALL    grow
.next:  LDX     spot
        DOWN    RECORD, .material
        RETURN  block_viii
.danger: ADDX   month
        LOAD    batch[X]
        FCMP    least_batch
        JGE     .done                   ; the batch is large enough as it is
        CALL    block_ix
        JNZ     .done                   ; the trial left pieces behind
        LDX     last_material           ; make the trial final: it took all that was left
.final: STX     s
        LOAD    left[X]
        STORE   g
        CALL    grow
        LDX     s
        DOWN    RECORD, .final
.done:  RETURN  block_viii

; ---- Block IX: trial corrections (q = 1). A := what they would leave of style t ---------------------

block_ix: HALF  0
        LDX     t
        LOAD    style_left[X]
        STORE   .rest
        LDX     spot
.material: STX  .spot
        CALL    block_vii
        LOWER   .rest
        LDX     t
        LOAD    g
        FMUL    minutes[X]
        LOWER   time_left
        LDX     .spot
        DOWN    RECORD, .material
        LOAD    .rest
        RETURN  block_ix
.rest:  WORD    0
.spot:  HALF    0

; ---- Block X: print the month's plan and go on to the next, which inherits its cloth ----------------

block_x: HALF   0
        CALL    print_plan
        LDX     last_material
.carry: LOAD    stock[X]
        CLEAR   stock[X]
        RAISE   stock-2[X]
        DOWN    RECORD, .carry
        STEP    month, 2
        RETURN  block_x

; ---- Not in the paper: pieces that no milestone claimed go to the orders in turn --------------------

hand_out: HALF  0
        CALL    head_send
        CLEAR.H o
.order: NEXT    o, 1, orders, .done
        CALL    read_order
        MOVE    order_style, t
        MOVE    order_material, s
        CALL    read_product
        CLEAR.H month
.month: LDX     s
        ADDX    month
        LOAD    unpromised
        FMIN    free[X]
        STORE   g
        LOWER   free[X]
        CALL    send
        NEXT    month, 2, =2, .rest
        JUMP    .month
.rest:  LOAD    unpromised
        STORE   g
        CALL    send
        CALL    write_product
        JUMP    .order
.done:  RETURN  hand_out

; ---- Shared steps ----------------------------------------------------------------------------------

look_at_time:                           ; time_left := the fund of style t's shop; X stays on it
        HALF    0
        LDX     t
        LDX     shop[X]
        ADDX    month
        LOAD    time[X]
        STORE   time_left
        RETURN  look_at_time

possible:                               ; g := A := as many of A pieces as time_left and the cloth allow
        HALF    0
        STORE   g
        JZ      .done
        LDX     t
        LOAD    time_left
        FDIV    minutes[X]
        WHOLE
        FMIN    g
        STORE   g
        LDX     s
        LOAD    usage[X]
        JZ      .done
        STORE   .usage
        ADDX    cloth
        LOAD    stock[X]
        FDIV    .usage
        WHOLE
        FMIN    g
        STORE   g
.done:  LOAD    g
        RETURN  possible
.usage: WORD    0

grow:   HALF    0                       ; g pieces that are for no order yet
        LDX     s
        ADDX    month
        LOAD    g
        RAISE   free[X]
        CALL    enter
        RETURN  grow

enter:  HALF    0                       ; g pieces of product (t, s) enter the month's plan
        LDX     s
        LOAD    g
        LOWER   left[X]
        LOAD    g
        FMUL    usage[X]
        ADDX    cloth
        LOWER   stock[X]
        LDX     s
        ADDX    month
        LOAD    g
        RAISE   sewn[X]
        LDX     t
        LOAD    g
        LOWER   style_left[X]
        LOAD    g
        FMUL    minutes[X]
        LDX     shop[X]
        ADDX    month
        LOWER   time[X]
        LDX     t
        ADDX    month
        LOAD    g
        RAISE   batch[X]
        RETURN  enter

; ---- The drums -------------------------------------------------------------------------------------

seek_product:                           ; the drum comes to product (t, X)
        HALF    0
        STX     .material
        LOAD.H  t
        DIV.H   =RECORD
        MUL.H   last_material
        SUB.H   .material
        SHR     1
        SEEK
        RETURN  seek_product
.material: HALF 0

PRODUCTS: MACRO name, transfer, from, halves
{name}: HALF    0
        LDX     {from}
        CALL    seek_product
        LOAD.H  {halves}
        SHR     1
        {transfer} row[X]
        RETURN  {name}
        ENDM

        PRODUCTS read_product, DREAD, s, =RECORD
        PRODUCTS write_product, DWRITE, s, =RECORD
        PRODUCTS read_row, DREAD, last_material, last_material
        PRODUCTS write_row, DWRITE, last_material, last_material

read_order:
        HALF    0
        LOAD.H  orders_at
        ADD.H   o
        DRUM    DREAD, 1, packed
        LOAD    packed
        AND.H   =63
        MUL.H   =RECORD
        STORE.H order_material
        LOAD    packed
        SHR     6
        AND.H   =63
        MUL.H   =RECORD
        STORE.H order_style
        LOAD    packed
        SHR     12
        FLOAT
        STORE   unpromised
        RETURN  read_order

write_order:
        HALF    0
        LOAD.H  order_style
        SHL     6
        ADD.H   order_material
        DIV.H   =RECORD
        STORE   packed
        LOAD    unpromised
        FIX
        SHL     12
        OR      packed
        STORE   packed
        LOAD.H  orders_at
        ADD.H   o
        DRUM    DWRITE, 1, packed
        RETURN  write_order

; ---- The printer -----------------------------------------------------------------------------------

head_send:
        HALF    0
        PRINT
        TAB     6
        SAY     "MONTH   ORDER     PIECES"
        PRINT
        RETURN  head_send

send:   HALF    0                       ; order o gets g pieces in this month
        LOAD    g
        JZ      .done
        LOWER   unpromised
        SAY     "SEND"
        CALL    put_month
        LOAD.H  o
        NUMBER  19
        LOAD    g
        FIX
        NUMBER  30
        PRINT
.done:  RETURN  send

print_plan:
        HALF    0
        PRINT
        TAB     6
        SAY     "MONTH   STYLE MATERIAL     PIECES"
        PRINT
        CLEAR.H t
.style: NEXT    t, RECORD, last_style, .done
        LDX     t
        ADDX    month
        LOAD    batch[X]
        JZ      .style
        CALL    read_row
        CLEAR.H s
.material: NEXT s, RECORD, last_material, .style
        LDX     s
        ADDX    month
        LOAD    sewn[X]
        JZ      .material
        SAY     "PLAN"
        CALL    put_month
        LOAD.H  t
        DIV.H   =RECORD
        NUMBER  19
        LOAD.H  s
        DIV.H   =RECORD
        NUMBER  28
        LOAD    sewn[X]
        FIX
        NUMBER  39
        PRINT
        JUMP    .material
.done:  RETURN  print_plan

put_month:
        HALF    0
        LOAD.H  month
        SHR     1
        ADD.H   =1
        NUMBER  11
        RETURN  put_month
