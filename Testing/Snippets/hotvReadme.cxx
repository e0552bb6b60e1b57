// The README has a whole program.
#include "readme.inc"
