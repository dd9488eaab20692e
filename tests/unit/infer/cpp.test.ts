import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { FerruleError } from "../../../src/diagnostics/diagnostic.js";
import { quotedKey } from "../../../src/infer/overrides.js";
import type { Model } from "../../../src/model/declarations.js";
import { readModel } from "../../../src/read/read.js";
import { findCompiler } from "../../../src/toolchain/compiler.js";
import { readerToolchain } from "../support/toolchain.js";
import { annotateWith } from "./header.js";
import { functionDecisions, summarise } from "./summary.js";

const HEADER = `#include <functional>
#include <memory>
#include <string>
#include <vector>
namespace geo {
struct Point { double x, y; };
struct Listener { virtual ~Listener(); virtual void hear(); };
class Body { public: explicit Body(int); ~Body(); double mass() const; };
class Cursor { Body *at; public: Cursor next() const; };
struct Handle;
using Visitor = std::function<void(const char *, int)>;
class World {
public:
  World(const double *weights, size_t n, void (*log)(void *), void *context);
  ~World();
  Body *first();
  Cursor cursor() const;
  std::vector<Body *> bodies();
  std::vector<double> masses() const;
  const char *title() const;
  std::string label() const;
  void SetListener(Listener *listener = nullptr);
  void addByReference(Listener &listener, Body &copied);
  void addNothing(Body *body) const;
  void DestroyBody(Body *body);
  void resize(size_t n);
  void load(const Point *points, int count = 0);
  void measure(double &total, size_t n, std::string &unit);
  void onStep(void (*step)(void *), void *context);
  void each(const Visitor &visit, void *context);
  void unnamed(int *, int);
  void share(std::shared_ptr<Body> body);
  double at(size_t index) const;
  double at(size_t index);
  double at(const Point &where, bool wraps);
  World &operator*(double);
  int operator()(int);
  double mass() const;
};
template <class T> struct Filter { T apply(T value) { return value; } };
using FilterD = Filter<double>;
Body &heaviest(int rank, World &world);
void attach(World *world, Body *body);
void set_logger(Listener *logger);
void set_mass(Body *body, double mass);
Body *body_new();
void body_free(Body *body);
Handle *handle_new();
void handle_free(Handle *handle);
int split(Point **runs, int &count);
}`;

let model: Model;
beforeAll(async () => {
  const folder = mkdtempSync(join(tmpdir(), "ferrule-infer-"));
  const header = join(folder, "geo.hpp");
  writeFileSync(header, HEADER);
  const nothingElse = { sources: [], includeDirs: [], macros: [], forcedIncludes: [], cflags: [], follow: [] };
  const instantiate = [{ name: "FilterF", text: "geo::Filter<float>", place: { file: "ferrule.toml" } }];
  const tools = { ...(await readerToolchain()), compiler: await findCompiler("c++") };
  const inputs = { headers: [header], code: undefined, std: undefined, instantiate };
  model = readModel({ ...tools, ...nothingElse, ...inputs, language: "c++" }).model;
  rmSync(folder, { recursive: true });
}, 120_000);

const decided = (name: string, toml = "") => summarise(functionDecisions(model, annotateWith(model, toml), name));

function complaint(toml: string): string {
  try {
    annotateWith(model, toml);
    return "";
  } catch (error) {
    if (!(error instanceof FerruleError)) throw error;
    return error.diagnostics.map(({ cause }) => cause).join("\n");
  }
}

test.each([
  ["World::first", "returns.owner=self"],
  ["World::cursor", "returns.owner=self"],
  ["World::bodies", "returns.owner=self"],
  ["World::masses", ""],
  ["World::title", ""],
  ["World::SetListener", "listener.keptBy=self listener.nullable"],
  ["World::addByReference", "listener.keptBy=self"],
  ["World::addNothing", ""],
  ["World::DestroyBody", "body.consumed"],
  ["World::resize", ""],
  ["World::load", "points.shape=[count]"],
  ["World::measure", "total.dir=inout"],
  ["World::onStep", "step.keptBy=self step.userData=context>$1"],
  ["World::each", ""],
  ["heaviest", "returns.owner=world"],
  ["attach", "body.keptBy=world"],
  ["set_logger", "logger.keptForGood"],
  ["set_mass", ""],
  ["body_new", ""],
  ["body_free", ""],
  ["handle_new", "returns.free=geo::handle_free"],
  ["handle_free", "handle.consumed"],
])("%s: %s", (name, expected) => {
  expect(decided(`geo::${name}`)).toBe(expected);
});

test("a constructor pairs lengths and user data, and names no keeper", () => {
  const name =
    model.functions.find(({ cpp, params }) => cpp?.role === "constructor" && params.length === 4)?.name ?? "";
  expect(decided(name)).toBe("weights.shape=[n] log.userData=context>$1");
});

test("each override is accepted under its table's name, and undoes its decision", () => {
  const annotations = annotateWith(model, "");
  for (const declaration of model.functions) {
    for (const { decision, text } of functionDecisions(model, annotations, declaration.name)) {
      const toml = `[function.${quotedKey(declaration.name)}]\n${decision.override}`;
      expect(decided(declaration.name, toml).split(" "), toml).not.toContain(text);
    }
  }
});

test.each([
  ["geo::World::at", 3, /::at\(/],
  ["World::at", 3, /::at\(/],
  ["at(size_t)", 1, /\)$/],
  ["World::at( unsigned long )const", 1, /const$/],
  ["at(const Point&, bool)", 1, /Point/],
  ["at(const geo::Point &, bool)", 1, /Point/],
  ["World::mass()", 1, /World::mass/],
  ["World::~World", 1, /~World/],
  ["World::operator*", 1, /operator\*/],
  ["World::operator()", 1, /operator\(\)/],
  ["World::operator()(int)", 1, /operator\(\)/],
  ["World::add*", 2, /::add/],
  ["set_*", 2, /^geo::set_/],
  ["FilterF::apply", 1, /float/],
  ["FilterD::apply", 1, /double/],
  ["Filter<float>::apply", 1, /float/],
  ["Filter::apply", 2, /apply/],
])("%s matches %d", (key, count, pattern) => {
  const { functions } = annotateWith(model, `function."${key}".nogil = true`);
  const names = [...functions].filter(([, { nogil }]) => nogil).map(([name]) => name);
  expect(names).toEqual(Array(count).fill(expect.stringMatching(pattern)));
});

test("one overload wins over its name, in any order", () => {
  const toml = 'function."at(size_t) const".name = "peek"\nfunction.at.name = "get"';
  const names = [...annotateWith(model, toml).functions.values()].flatMap(({ name }) => name?.value ?? []);
  expect(names).toEqual(["peek", "get", "get"]);
});

test.each([
  ["World::masses", 'returns.as = "array"', "returns.as=array"],
  ["World::label", 'returns.as = "bytes"', "returns.as=bytes"],
  ["World::measure", 'params.3.dir = "out"', "total.dir=inout unit.dir=out"],
  ["World::unnamed", 'params.1.shape = ["$2"]', "$2.shape=[$2]"],
  ["World::resize", 'params.n.default = "geo::n + unknown"', "n.default=geo::n + unknown"],
  ["World::share", 'params.body = { nullable = true, kept-by = "this" }', "body.keptBy=self body.nullable"],
  ["World::each", 'params.visit.params.1.as = "bytes"', "visit.$1.as=bytes"],
  ["World::first", 'returns.free = "delete"', "returns.free=delete"],
  ["body_new", 'returns.free = "body_free"', "returns.free=geo::body_free"],
  [
    "split",
    'params.runs = { dir = "out", shape = ["count"], free = "delete[]" }',
    "runs.dir=out runs.free=delete[] runs.shape=[count] count.dir=inout",
  ],
])("%s takes %s", (name, line, expected) => {
  expect(decided(`geo::${name}`, `[function."${name}"]\n${line}`)).toBe(expected);
});

test("types are found by name, alias and template", () => {
  const toml = 'type.Body.name = "Thing"\ntype.FilterF.name = "Single"';
  const names = [...annotateWith(model, toml).records.values()].flatMap(({ name }) => name?.value ?? []);
  expect(names.sort()).toEqual(["Single", "Thing"]);
  expect(complaint('type.Filter.free = "delete"')).toBe("");
});

test.each([
  ["function.mass.nogil = true", "could mean 2"],
  ['function."at(char)".nogil = true', "no function"],
  ["function.heaviest.params.world.nullable = true", "cannot be null"],
  ['function.heaviest.returns.free = "delete"', "a reference"],
  ['function.addByReference.params.copied.dir = "out"', "no default constructor"],
  ['function.bodies.returns.as = "array"', "not numbers"],
  ['function.each.params.visit.scope = "call"', "std::function"],
  ['function.resize.params.self.value = "0"', "`self` is the object"],
  ['function.heaviest.name = "World"', "already the name"],
])("%s is refused", (toml, cause) => {
  expect(complaint(toml)).toContain(cause);
});
