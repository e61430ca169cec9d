ENTRY(main)
SECTIONS {
    .text 0x10000100 : { KEEP(*(.vectors)) *(.text*) *(.time_critical*) *(.rodata*) }
    .bss 0x20000000 : { *(.bss*) }
    .data : { *(.data*) }
    /DISCARD/ : { *(.ARM.exidx*) }
    ASSERT(SIZEOF(.data) == 0, "nothing copies data")
}
