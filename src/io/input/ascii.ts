// Bytes that several readers look for.

export const SPACE = 0x20;
export const HASH = 0x23;
export const STAR = 0x2a;
export const BACKSLASH = 0x5c;
