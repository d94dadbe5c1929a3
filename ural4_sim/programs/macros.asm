; Macros for counting and for floating-point cells. They take no core until they are used.

; Adds a step to a half-word counter and leaves it in the accumulator.
STEP:   MACRO   counter, step
        LOAD.H  {counter}
        ADD.H   ={step}
        STORE.H {counter}
        ENDM

; The head of a loop that counts up: steps the counter, and leaves once it is past the cell `last`.
NEXT:   MACRO   counter, step, last, done
        STEP    {counter}, {step}
        LOAD.H  {last}
        CMP.H   {counter}
        JLT     {done}
        ENDM

; The foot of a loop that counts the index register down to 0 by an even step.
DOWN:   MACRO   step, again
        ADDX    =2-{step}
        LOOP    {again}
        ENDM

MOVE:   MACRO   from, to                ; a half-word
        LOAD.H  {from}
        STORE.H {to}
        ENDM

; The accumulator becomes the lesser of itself and a floating-point cell.
FMIN:   MACRO   cell
        FCMP    {cell}
        JLT     %less
        LOAD    {cell}
%less:  ENDM

RAISE:  MACRO   cell                    ; cell := cell + A, in floating point
        FADD    {cell}
        STORE   {cell}
        ENDM

LOWER:  MACRO   cell                    ; cell := cell - A, in floating point
        NEG
        RAISE   {cell}
        ENDM

; Moves so many words between core and the drum address in the accumulator: DREAD or DWRITE.
DRUM:   MACRO   transfer, words, cell
        SEEK
        SET     {words}
        {transfer} {cell}
        ENDM
