#pragma dissect version 1
#pragma dissect endian big

enum Kind : uint8_t { PING = 1, READING = 2, ALARM = 3 };

struct __attribute__((packed)) Frame {
  uint16_t magic = 0xAA55;
  enum Kind kind;
  uint8_t count;
  int16_t samples[count];
  le checksum("CRC-16/MODBUS") crc;
};
