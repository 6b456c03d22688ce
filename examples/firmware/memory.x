/* A small microcontroller's share of the MPS2 board. Its PSRAM is the large memory: see src/board.rs. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 512K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
