; Prints each number on the cards beside its square.
        INCLUDE print
next:   JEND    done
        READ
        STORE   number
        NUMBER  10
        LOAD    number
        MUL     number
        NUMBER  24
        PRINT
        JUMP    next
done:   STOP
number: WORD    0
