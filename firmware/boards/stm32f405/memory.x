/* STM32F405RG. main.rs sees to the core-coupled RAM. Flash sectors 10 and 11 are the journal's. */
MEMORY
{
  FLASH : ORIGIN = 0x08000000, LENGTH = 768K
  STACK : ORIGIN = 0x20000000, LENGTH = 8K
  RAM   : ORIGIN = 0x20000000 + 8K, LENGTH = 120K
}

_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
_ram_limit = ORIGIN(RAM) + LENGTH(RAM);
