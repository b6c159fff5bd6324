// One Thumb instruction as JavaScript, after the ARMv6-M reference manual.
//
// The text works on `r`, the registers, and on the flags: `n` and `v` are set if negative, `z` if 0,
// and `c` is 0 or 1. `a` and `b` are spare. `bail` leaves the instruction, untouched, to rp2040js.

export const FLASH_START = 0x10000000;
export const CODE_BYTES = 1 << 20;
const MAPPED_BYTES = 2 << 20;
const RAM_START = 0x20000000;
const RAM_BYTES = 264 << 10;

export type Translation =
  | { kind: "plain"; text: string }
  | { kind: "branch"; condition: string; target: number }
  /** It sets r[15]. A call comes back to `returnsTo`. */
  | { kind: "leave"; text: string; returnsTo?: number }
  | { kind: "foreign" };

const CONDITIONS = ["z===0", "c!==0", "n<0", "v<0", "c!==0&&z!==0", "(n^v)>=0", "z!==0&&(n^v)>=0"];
const FOREIGN: Translation = { kind: "foreign" };
const VIEWS: Record<string, [string, number]> = {
  word: ["32", 2],
  half: ["16", 1],
  byte: ["8", 0],
};

const plain = (text: string): Translation => ({ kind: "plain", text });
const signed = (value: number, bits: number): number => (value << (32 - bits)) >> (32 - bits);
const logic = (to: string, value: string): string => `${to}=n=z=${value};`;

/** `to` is empty for a comparison. */
function add(to: string, x: string, y: string, carry: string): string {
  const carried = carry === "0" ? "(n>>>0)<(a>>>0)" : `(n>>>0)<(a>>>0)||(${carry}!==0&&n===a)`;
  return `a=${x};b=${y};${to && `${to}=`}n=z=(a+b+${carry})|0;c=${carried}?1:0;v=(a^n)&(b^n);`;
}

function subtract(to: string, x: string, y: string): string {
  return `a=${x};b=${y};${to && `${to}=`}n=z=(a-b)|0;c=(a>>>0)>=(b>>>0)?1:0;v=(a^b)&(a^n);`;
}

/** `type` is 0 for left, 1 for right, 2 for right with sign and 3 for a rotation. */
function shiftByRegister(type: number, to: string, by: string): string {
  const steps = [
    "c=b>32?0:(a>>>(32-b))&1;a=b>31?0:a<<b;",
    "c=b>32?0:(a>>>(b-1))&1;a=b>31?0:(a>>>b)|0;",
    "c=(a>>(b>32?31:b-1))&1;a=a>>(b>31?31:b);",
    "a=(a>>>b)|(a<<(32-(b&31)));c=a>>>31;",
  ];
  return `a=${to};b=${by}&255;if(b!==0){${steps[type]}}${logic(to, "a")}`;
}

function shiftByConstant(type: number, to: string, from: string, count: number): string {
  if (type === 0) {
    const carry = count === 0 ? "" : `c=(${from}>>>${32 - count})&1;`;
    return carry + logic(to, `${from}<<${count}`);
  }
  const whole = type === 1 ? "0" : `${from}>>31`;
  const value = count === 0 ? whole : `(${from}${type === 1 ? ">>>" : ">>"}${count})|0`;
  return `c=(${from}>>>${(count || 32) - 1})&1;${logic(to, value)}`;
}

/** Leaves in `a` the offset in RAM, and tests that so many aligned bytes lie there. */
function inRam(address: string, shift: number, bytes: number): string {
  return `((a=(${address}-${RAM_START})|0)>>>0)<=${RAM_BYTES - bytes}&&(a&${(1 << shift) - 1})===0`;
}

function load(size: string, to: string, address: string, bail: string, isSigned = false): string {
  const [bits, shift] = VIEWS[size];
  const extend = isSigned ? `<<${32 - Number(bits)}>>${32 - Number(bits)}` : "";
  const inFlash = `((a=(a+${RAM_START - FLASH_START})|0)>>>0)<${MAPPED_BYTES}&&(a&${(1 << shift) - 1})===0`;
  return (
    `if(${inRam(address, shift, 1 << shift)})${to}=ram${bits}[a>>${shift}]${extend};` +
    `else if(${inFlash})${to}=flash${bits}[a>>${shift}]${extend};else{${bail}}`
  );
}

function store(size: string, from: string, address: string, bail: string): string {
  const [bits, shift] = VIEWS[size];
  return `if(${inRam(address, shift, 1 << shift)})ram${bits}[a>>${shift}]=${from};else{${bail}}`;
}

function arithmetic(operation: number, d: string, m: string): string {
  return [
    logic(d, `${d}&${m}`),
    logic(d, `${d}^${m}`),
    shiftByRegister(0, d, m),
    shiftByRegister(1, d, m),
    shiftByRegister(2, d, m),
    add(d, d, m, "c"),
    add(d, d, `~${m}`, "c"),
    shiftByRegister(3, d, m),
    `n=z=${d}&${m};`,
    subtract(d, "0", m),
    subtract("", d, m),
    add("", d, m, "0"),
    logic(d, `${d}|${m}`),
    logic(d, `Math.imul(${d},${m})`),
    logic(d, `${d}&~${m}`),
    logic(d, `~${m}`),
  ][operation];
}

/** ADD, CMP, MOV, BX and BLX, which can name any register. */
function special(code: number, at: number, bail: string): Translation {
  const [to, from] = [(code & 7) | ((code >> 4) & 8), (code >> 3) & 15];
  const read = (index: number): string => (index === 15 ? `${at + 4}` : `r[${index}]`);
  const operation = (code >> 8) & 3;
  if (operation === 1) {
    return plain(subtract("", read(to), read(from)));
  }
  if (operation === 3) {
    // A return from an exception is rp2040js's to carry out.
    const link = code & 0x80 ? `r[14]=${at + 3};` : "";
    const text = `a=${read(from)};if(a<0){${bail}}${link}r[15]=a&~1;`;
    return { kind: "leave", text, returnsTo: link ? at + 2 : undefined };
  }
  const value = operation === 0 ? `((${read(to)}+${read(from)})|0)` : read(from);
  if (to === 15) {
    return { kind: "leave", text: `r[15]=${value}&~1;` };
  }
  return plain(`r[${to}]=${value}${to === 13 ? "&~3" : ""};`);
}

/** PUSH, POP, STM and LDM. */
function several(code: number, bail: string): Translation {
  const [isStack, isLoad] = [code >> 12 === 0xb, (code & 0x800) !== 0];
  const base = isStack ? 13 : (code >> 8) & 7;
  const list = [0, 1, 2, 3, 4, 5, 6, 7].filter((index) => (code >> index) & 1);
  list.push(...(isStack && code & 0x100 ? [isLoad ? 15 : 14] : []));
  const [bytes, isPush] = [4 * list.length, isStack && !isLoad];
  const cell = (place: number): string => `ram32[(a>>2)+${place}]`;
  const returns = list.includes(15);
  const isPlain = returns ? `&&${cell(list.length - 1)}>=0` : "";
  let text = `if(!(${inRam(`r[${base}]-${isPush ? bytes : 0}`, 2, bytes)}${isPlain})){${bail}}`;
  for (const [place, index] of list.entries()) {
    text += isLoad ? `r[${index}]=${cell(place)};` : `${cell(place)}=r[${index}];`;
  }
  if (!isLoad || !list.includes(base)) {
    text += `r[${base}]=(a+${RAM_START + (isPush ? 0 : bytes)})|0;`;
  }
  return returns ? { kind: "leave", text: `${text}r[15]&=~1;` } : plain(text);
}

function miscellaneous(code: number, d: string, m: string, bail: string): Translation {
  if (code >> 8 === 0xb0) {
    return plain(`r[13]=(r[13]+${(code & 0x80 ? -4 : 4) * (code & 0x7f)})|0;`);
  }
  if (code >> 8 === 0xb2) {
    return plain(`${d}=${m}${["<<16>>16", "<<24>>24", "&65535", "&255"][(code >> 6) & 3]};`);
  }
  return (code & 0x600) === 0x400 ? several(code, bail) : FOREIGN;
}

/** `half` and `word` read the flash. */
export function translate(
  at: number,
  half: (address: number) => number,
  word: (address: number) => number,
  bail: string,
): Translation {
  const code = half(at);
  const [d, m, third, high] = [0, 3, 6, 8].map((shift) => `r[${(code >> shift) & 7}]`);
  const [small, byte, isLoad] = [(code >> 6) & 31, code & 255, (code & 0x800) !== 0];
  const access = (size: string, register: string, address: string): Translation =>
    plain((isLoad ? load : store)(size, register, address, bail));
  const literal = ((at + 4) & ~3) + 4 * byte;
  switch (code >> 12) {
    case 0:
    case 1: {
      if (code >> 11 !== 3) {
        return plain(shiftByConstant(code >> 11, d, m, small));
      }
      const operand = code & 0x400 ? `${small & 7}` : third;
      return plain(code & 0x200 ? subtract(d, m, operand) : add(d, m, operand, "0"));
    }
    case 2:
      return plain(isLoad ? subtract("", high, `${byte}`) : logic(high, `${byte}`));
    case 3:
      return plain(isLoad ? subtract(high, high, `${byte}`) : add(high, high, `${byte}`, "0"));
    case 4:
      if (isLoad) {
        return plain(`${high}=${word(literal)};`);
      }
      return code & 0x400 ? special(code, at, bail) : plain(arithmetic((code >> 6) & 15, d, m));
    case 5: {
      const operation = (code >> 9) & 7;
      const size = ["word", "half", "byte", "byte", "word", "half", "byte", "half"][operation];
      if (operation < 3) {
        return plain(store(size, d, `${m}+${third}`, bail));
      }
      return plain(load(size, d, `${m}+${third}`, bail, operation % 4 === 3));
    }
    case 6:
      return access("word", d, `${m}+${4 * small}`);
    case 7:
      return access("byte", d, `${m}+${small}`);
    case 8:
      return access("half", d, `${m}+${2 * small}`);
    case 9:
      return access("word", high, `r[13]+${4 * byte}`);
    case 10:
      return plain(`${high}=${isLoad ? `(r[13]+${4 * byte})|0` : literal};`);
    case 11:
      return miscellaneous(code, d, m, bail);
    case 12:
      return several(code, bail);
    case 13: {
      const test = CONDITIONS[(code >> 9) & 7];
      const condition = `${code & 0x100 ? "!" : ""}(${test})`;
      return test ? { kind: "branch", condition, target: at + 4 + 2 * signed(byte, 8) } : FOREIGN;
    }
    case 14: {
      const target = at + 4 + 2 * signed(code & 0x7ff, 11);
      return isLoad ? FOREIGN : { kind: "branch", condition: "", target };
    }
    default: {
      const second = half(at + 2);
      // Only a call of less than 4 MiB, whose two J bits are set.
      if (isLoad || second >> 11 !== 31) {
        return FOREIGN;
      }
      const target = at + 4 + 2 * signed(((code & 0x7ff) << 11) | (second & 0x7ff), 22);
      return { kind: "leave", text: `r[14]=${at + 5};r[15]=${target};`, returnsTo: at + 4 };
    }
  }
}
