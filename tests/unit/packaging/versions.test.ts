import { expect, test } from "vitest";
import { normalVersion } from "../../../src/packaging/versions.js";

test.each([
  ["1.0", "1.0"],
  [" V01.020 ", "1.20"],
  ["0!1-ALPHA", "1a0"],
  ["2!1.0.preview_3", "2!1.0rc3"],
  ["1.0c1-2", "1.0rc1.post2"],
  ["1.0rev-dev", "1.0.post0.dev0"],
  ["1.0+Ubuntu-01_0a", "1.0+ubuntu.1.0a"],
  ["1.0-", undefined],
  ["1..0", undefined],
  ["", undefined],
])("the version %j is normally %j", (text, normal) => expect(normalVersion(text)).toBe(normal));
