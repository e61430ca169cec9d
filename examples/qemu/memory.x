/* What QEMU's microbit (Cortex-M0) has. Its mps2-an386 (Cortex-M4) has more at the same addresses. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  RAM : ORIGIN = 0x20000000, LENGTH = DEFINED(_ram_bytes) ? _ram_bytes : 16K
}
