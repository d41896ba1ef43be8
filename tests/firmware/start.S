/* All that a firmware needs around main() to run under qemu-arm: a stack of its own, and Linux's
 * read, write and exit. The stack is painted first. Afterwards the number of bytes that lost
 * their paint goes to descriptor 2, as 32 bits. */
#define STACK_BYTES 0x40000
#define PAINT 0xC5A3C5A3

    .syntax unified
    .thumb

    .macro function name
    .section .text.\name, "ax"
    .global \name
    .thumb_func
\name:
    .endm

    .macro system_call name, number
    function \name
    push {r7, lr}
    movs r7, #\number
    svc #0
    pop {r7, pc}
    .endm

    system_call _exit, 1
    system_call read, 3
    system_call write, 4

    function _start
    ldr r0, =stack_bottom
    ldr r1, =stack_top
    ldr r2, =PAINT
    mov sp, r1
1:  stmia r0!, {r2}
    cmp r0, r1
    bne 1b
    bl main
    b exit

    function exit
    movs r4, r0
    ldr r1, =stack_bottom - 4
    ldr r2, =PAINT
1:  adds r1, #4
    ldr r0, [r1]
    cmp r0, r2
    beq 1b
    ldr r0, =stack_top
    subs r0, r0, r1
    push {r0}
    movs r0, #2
    mov r1, sp
    movs r2, #4
    bl write
    movs r0, r4
    bl _exit

    .bss
    .balign 8
stack_bottom:
    .space STACK_BYTES
stack_top:
