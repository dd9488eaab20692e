import { isByte, isScalar, isWideChar, targetOf } from "../../model/types.js";
import { type Call, label } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { written } from "./written.js";

const OUTPUT = /^_(Out(_opt)?|(COM_)?Outptr(_opt)?(_result_(maybenull|z|maybenull_z|nullonfailure))?)_$/;
const UPDATED = /^_Inout(_opt)?_$/;

/** SAL's marks for a pointer to one value. Headers also put them on text buffers, where one value would overflow. */
export function directions(call: Call): Claim[] {
  return call.slots.flatMap((slot) => {
    const target = targetOf(slot.type);
    if (!target || isByte(target) || isWideChar(target) || slot.extent) return [];
    return slot.attributes.flatMap((attribute) => {
      const reason = `${label(slot)} is marked ${written(attribute)}`;
      if (OUTPUT.test(attribute.name)) return [claim(slot, "dir", "out", reason)];
      return UPDATED.test(attribute.name) && isScalar(target) ? [claim(slot, "dir", "inout", reason)] : [];
    });
  });
}
