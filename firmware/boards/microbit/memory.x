/* nRF51822 with 16 KiB. The last 64 KiB of its flash are the journal's: see src/flash.rs. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 192K
  STACK : ORIGIN = 0x20000000, LENGTH = 4640
  RAM   : ORIGIN = 0x20000000 + 4640, LENGTH = 16K - 4640
}

_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_ram_limit = ORIGIN(RAM) + LENGTH(RAM);
