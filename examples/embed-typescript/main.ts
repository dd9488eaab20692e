import { normalise, PythonError, solve, solveAsync } from "./build/linear.js";

const vector = Float64Array.of(3, 4);
normalise(vector);
console.log(vector.join(" "));

// The event loop keeps running meanwhile.
const { data } = await solveAsync({ data: Float64Array.of(2, 0, 0, 4), shape: [2, 2] }, Float64Array.of(2, 8));
console.log(data.join(" "));

try {
  solve({ data: new Float64Array(4), shape: [2, 2] }, vector);
} catch (error) {
  if (error instanceof PythonError) console.log(error.message.split("\n").at(-1));
}
