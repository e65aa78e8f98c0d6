import { describe, expect, test } from 'vitest';
import { dissect } from '../support/dissect.js';

const HEADER = `
struct A { char a; double b; short c; };
struct B { char a; long b; void *c; char d[3]; };
struct C { unsigned a:3, b:7; unsigned char c:7; unsigned :0; short d:9; long long e:60; };
struct __attribute__((packed)) D { char a; unsigned b:12; unsigned c:22; struct A d; };
#pragma pack(push, 2)
struct E { char a; int b; char c:5; int d:30; };
#pragma pack(pop)
struct F { char a; union { short b; char c[5]; }; struct { char x; int y; } d; char e; };
struct G { char a; int b __attribute__((packed)); char c __attribute__((aligned(16))); };
struct H { char a; enum { X } b; enum __attribute__((packed)) { Y = 0, Z = 300 } c; float d[2][3]; };
`;

const read = (layout, input) => dissect(input, { options: { layout } });

describe('members stand where gcc 12 puts them on x86-64', () => {
  // From sizeof and offsetof, and for a bit-field the first bit that setting it changes.
  test.each([
    ['A', 24, { b: 64, c: 128 }],
    ['B', 32, { b: 64, c: 128, d: 192 }],
    ['C', 16, { b: 3, c: 16, d: 32, e: 64 }],
    ['D', 30, { b: 8, c: 20, 'd.b': 112 }],
    ['E', 12, { b: 16, c: 48, d: 53 }],
    ['F', 20, { b: 16, 'd.y': 96, e: 128 }],
    ['G', 32, { b: 8, c: 128 }],
    ['H', 36, { b: 32, c: 64, d: 96 }],
  ])('struct %s', (name, size, bits) => {
    const found = read(`${HEADER} struct ${name} message;`, Buffer.alloc(size));
    expect(found.failed).toEqual([]);
    expect(found.fields('layout')).toHaveLength(1);
    for (const [member, bit] of Object.entries(bits)) {
      const field = found.field(`layout.${member}`);
      expect(field.offset * 8 + (field.bits?.[0] ?? 0), member).toBe(bit);
    }
  });
});

test('padding is shown, at the end too', () => {
  const found = read('struct { u8 a; u32 b; u8 c; };', Buffer.alloc(12));
  expect(found.fields('layout.padding').map((f) => [f.offset, f.length])).toEqual([
    [1, 3],
    [9, 3],
  ]);
});

test('big-endian bit-fields start at the high bit', () => {
  const found = dissect('45 a0 01', {
    options: { layout: 'u8 v:4, n:4; u16 f:3, o:13;', endian: 'big' },
  });
  expect(['v', 'n', 'f', 'o'].map((name) => found.value(`layout.${name}`))).toEqual([4, 5, 5, 1]);
});

test.each([
  ['#pragma pack(1)\nstruct S { u8 a; u32 b; };\n#pragma pack()'],
  ['#include <pshpack1.h>\ntypedef struct _S { UCHAR a; DWORD b; } S, *PS;\n#include <poppack.h>'],
  [
    '#define PACK(d) __pragma(pack(push, 1)) d __pragma(pack(pop))\nPACK(struct S { u8 a; u32 b; });',
  ],
  ['_Pragma("pack(1)") struct S { u8 a; u32 b; };'],
  ['typedef __packed struct { __IO uint8_t a; const uint32_t b; } S;'],
  ['typedef struct { u8 a; u32 b; } PACKED S;'],
  [
    'namespace n { struct [[gnu::packed]] S { public: std::uint8_t a; quint32 b; int f() const { return 1; } }; }',
  ],
  ['extern "C" {\nstruct Other { missing_t x[sizeof(gone)]; };\nu8 a; u32 b;\nvoid f(void);\n}'],
])('%s is packed', (layout) => {
  const found = read(layout, '01 02 00 00 00');
  expect([found.failed, found.value('layout.b')]).toEqual([[], 2]);
});

test.each([
  ['struct S { u8 a; u32 b; };', 5, 'data.truncated', 'is packed'],
  ['struct S { u8 a; u32 b; };', 15, 'data.trailing', 'is packed'],
  ['struct S { u8 n; u32 b; u8 c[n]; };', 5, 'data.truncated', 'is packed'],
  ['u8 a; u32 b;', 8, 'data.trailing', 'is aligned'],
  ['#pragma pack(1)\nstruct S { u8 a; u32 b; };', 8, 'data.trailing', 'is aligned'],
  ['struct S { long a; char *b; };', 8, 'data.truncated', 'ILP32'],
])('%s on %i bytes names the build that fits', (layout, length, rule, words) => {
  const found = read(layout, Buffer.alloc(length));
  expect(found.failed).toEqual([rule]);
  expect(found.check(rule).message).toContain(words);
});

test('a C++ struct with std::array and initializers', () => {
  // g++ puts `b` at 2 and `c` at 6.
  const layout = `constexpr int N = 1;
    struct M { uint8_t a{7}; std::array<std::uint16_t, N + 1> b{}; __sum16 c; };`;
  const found = read(layout, '01 00 0200 0300 0004');
  expect(found.fields('layout.b').map(({ value }) => value)).toEqual([2, 3]);
  expect([found.value('layout.a'), found.value('layout.c')]).toEqual([1, 4]);
});
