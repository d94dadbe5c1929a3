; Printing. INCLUDE this before its macros are used. It holds code, which it jumps over.
; The index register is kept; the accumulator is not.

; Puts a text on the line.
SAY:    MACRO   text
        SET     %text
        CALL    print_text
        JUMP    %end
%text:  TEXT    {text}
%end:   ENDM

; Puts the accumulator's fixed-point number on the line, to end in the given column.
NUMBER: MACRO   column
        STORE   print_value
        SET     {column}
        CALL    print_number
        ENDM

        JUMP    print_end

print_value:
        WORD    0

print_text:                             ; A: the address of a TEXT
        HALF    0
        STX     .index
        NEG                             ; the index is subtracted, so 0[X] is now the text
        STORE.H .start
        LDX     .start
.next:  LOAD.H  0[X]
        JLT     .done
        PUT
        ADDX    =-1
        JUMP    .next
.done:  LDX     .index
        RETURN  print_text
.index: HALF    0
.start: HALF    0

print_number:                           ; A: the last column
        HALF    0
        STX     .index
        NEG
        STORE.H .column
        LOAD    print_value
        ABS
        LDX     =0                      ; counts the characters, last digit first
.digit: STORE   .rest
        ADDX    =1
        REM.H   =10
        ADD.H   ="0"
        STORE.H .characters[X]
        LOAD    .rest
        DIV.H   =10
        JNZ     .digit
        LOAD    print_value
        JGE     .align
        ADDX    =1
        SET     "-"
        STORE.H .characters[X]
.align: STX     .length
        ADDX    .column
        TAB     0[X]                    ; the column less the length
        LDX     .length
.put:   LOAD.H  .characters[X]
        PUT
        LOOP.H  .put
        LDX     .index
        RETURN  print_number
.rest:  WORD    0
.index: HALF    0
.column: HALF   0
.length: HALF   0
        SPACE   13
.characters:

print_end:
