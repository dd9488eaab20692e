import assert from "node:assert/strict";
import * as kinds from "./kinds.js";

// Python starts, and NumPy is imported, on koffi's small stack for background calls.
assert.equal(await kinds.shoutAsync("é"), "É!");

const complex = { re: -2, im: 1 };
assert.deepEqual(kinds.scalars(-5n, 3, true, 255, { re: 1, im: 2 }), [-4, 1.5, false, -255, complex]);
assert.deepEqual(kinds.reverse(Buffer.from("a\0b")), new Uint8Array([98, 0, 97]));
assert.deepEqual(kinds.lengths(["é", ""]), [1, 0]);
assert.deepEqual(kinds.split(""), []);
assert.deepEqual(kinds.transpose([[1], Float64Array.of(2)]), [[1, 2]]);
assert.deepEqual(kinds.invert({ one: 1 }), new Map([[1, "one"]]));
assert.deepEqual(kinds.maybe(null), [null, null]);
assert.deepEqual(kinds.maybe(3, ""), [1.5, ""]);
assert.deepEqual([kinds.holes([4, null]), kinds.holes([]), kinds.holes(null)], [[null, 4], [], null]);
assert.deepEqual(kinds.paint(kinds.Colour.RED, kinds.Mode.FAST), [-4, kinds.Mode.EXACT, kinds.Access.WRITE]);
assert.deepEqual([kinds.delete(1), kinds.release(), kinds.größe(1, 2, 3, 4, [], 5, 6)], [-1, 5, 21]);

const start: kinds.Point = { x: 3, y: 4 };
const route = {
  name: "ab",
  start,
  stops: [start],
  tags: [],
  limit: 9,
  is_open: true,
  colour: kinds.Colour.RED,
  length: 1,
};
assert.deepEqual(kinds.go_back(route), { ...route, name: "ba", tags: ["back"], is_open: false });
assert.equal(kinds.Point_norm(start), 5);

const counter = new kinds.Counter();
counter.value = 20;
assert.deepEqual([counter.add(2), await counter.addAsync(1, 3), counter.value], [22, 25, 25]);
assert.equal(kinds.total(await kinds.Doubler.newAsync(4)), 4);
assert.equal(kinds.Counter.many(3)[2]?.value, 2);
counter.release();
counter.release();
assert.throws(() => counter.add(1), /released/);
for (let round = 0; kinds.Counter.living() > 0; round++) {
  assert(round < 500, "handles are not collected");
  gc?.();
  await kinds.napAsync(0.01);
}

const data = Float64Array.of(0, 1, 2, 3, 4, 5, 6).subarray(1);
kinds.scale(data, 2);
await kinds.scaleAsync({ data, shape: [2, 3] }, 5);
assert.deepEqual(kinds.transposed({ data, shape: [2, 3] }), {
  data: Float64Array.of(10, 40, 20, 50, 30, 60),
  shape: [3, 2],
});
assert.deepEqual(kinds.spectrum(Float32Array.of(1, 2))[0].data, Float64Array.of(3, 0, -1, 0));
assert.deepEqual(kinds.array_result("empty"), { data: new Float64Array(), shape: [0, 3] });
assert.equal(typeof kinds.address(new Int32Array()), "bigint");

assert.throws(() => kinds.fail("exit", data), { name: "PythonError", status: 1, message: /SystemExit: 3/ });
await assert.rejects(kinds.keepAsync(data, "whole"), { status: 4 });
assert.throws(() => kinds.power(60), /cannot hold 1152921504606846976/);
assert.throws(() => kinds.power(1.5), /power\(\) argument 'exponent': expected an integer, got 1.5/);
assert.throws(() => kinds.power(2n ** 63n), RangeError);
assert.throws(() => kinds.shout("\0"), RangeError);
assert.throws(() => kinds.scale({ data, shape: [7] }, 1), /does not fit/);
// @ts-expect-error: the types refuse it too.
assert.throws(() => kinds.scale(new Float32Array(2), 1), /expected a Float64Array/);

// More than koffi allows at once, each with an error of its own.
const outcomes = await Promise.allSettled(
  Array.from({ length: 400 }, (_, index) => kinds.failAsync(`key${index}`, data)),
);
assert(outcomes.every((each, index) => each.status === "rejected" && each.reason.message.endsWith(`'key${index}'`)));

const napping = kinds.napAsync(0.3).then(() => "Python");
assert.equal(await Promise.race([napping, new Promise((resolve) => setImmediate(resolve, "loop"))]), "loop");

const large = new Float64Array(1 << 17).fill(1);
const repeat = async (count: number) => {
  for (let round = 0; round < count; round++) {
    round % 2 ? kinds.transposed(large) : await kinds.transposedAsync(large);
    if (round % 20 === 0) gc?.();
  }
  return process.memoryUsage.rss();
};
const before = await repeat(40);
assert((await repeat(300)) - before < 100e6, "results are not released");
console.log("done");
