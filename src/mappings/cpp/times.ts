/** `std::chrono` durations, and the time points of the system clock. */
import { support } from "../hint.js";
import type { Family } from "./family.js";

function timeFamily(kind: "duration" | "time"): Family {
  const hint = support(kind === "duration" ? "timedelta" : "datetime");
  return {
    get({ spelling }, context) {
      context.include("ferrule_chrono.hpp");
      const duration = kind === "duration" ? spelling : `${spelling}::duration`;
      return [
        "long double count;",
        `if (frl_get_${kind}(value, &count) < 0) return -1;`,
        `out.emplace(frl::to_duration<${duration}>(count));`,
        "return 0;",
      ];
    },
    from(_, context) {
      context.include("ferrule_chrono.hpp");
      return [
        `return frl_from_${kind}(frl::microseconds(${kind === "duration" ? "value" : "value.time_since_epoch()"}).count());`,
      ];
    },
    takes: () => hint,
    gives: () => hint,
    pattern: () => ({ match: kind === "duration" ? "DURATION" : "TIME" }),
  };
}

export const durations = timeFamily("duration");
export const systemTimes = timeFamily("time");
