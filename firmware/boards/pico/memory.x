/* RP2040 with the Pico's 2 MiB of flash, of which the second half is the journal's. */
MEMORY
{
  BOOT2 : ORIGIN = 0x10000000, LENGTH = 256
  FLASH : ORIGIN = 0x10000100, LENGTH = 1024K - 256
  STACK : ORIGIN = 0x20000000, LENGTH = 16K
  RAM   : ORIGIN = 0x20000000 + 16K, LENGTH = 248K
}

EXTERN(BOOT2)
SECTIONS
{
  .boot2 ORIGIN(BOOT2) : { KEEP(*(.boot2)); } > BOOT2
} INSERT BEFORE .text;

_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_ram_limit = ORIGIN(RAM) + LENGTH(RAM);
