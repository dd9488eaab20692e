/** An output of one character that C may take for a buffer gets spare room, so that a longer write raises. */
import { assignable, spell } from "../../model/spelling.js";
import type { Frame } from "./frame.js";
import { spareRoomOf } from "./roles.js";

export function planSpareRoom(frame: Frame): void {
  for (const argument of frame.args) {
    const room = spareRoomOf(argument);
    if (!room) continue;
    frame.locals.push(`${spell(assignable(argument.valueType), frame.scope.lookup, room)}[FRL_SPARE_ROOM] = {0}`);
    frame.do(`${room}[0] = ${argument.variable};`);
  }
}

export function planSpareRoomChecks(frame: Frame): void {
  for (const argument of frame.args) {
    const room = spareRoomOf(argument);
    if (!room) continue;
    const setting = `${argument.key}.shape = ["<its length>"]`;
    frame.do(`${argument.variable} = ${room}[0];`);
    frame.steps.push({
      kind: "check",
      failed: `frl_check_spare_room(${room}, sizeof *${room}, ${frame.settingText(setting)}) < 0`,
      raise: frame.blameValue(`output '${argument.name}'`),
    });
  }
}
