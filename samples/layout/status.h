#include <stdint.h>

typedef struct {
  unsigned char id;
  unsigned short millivolts;
  unsigned char state;
  uint32_t ticks;
} Status;
