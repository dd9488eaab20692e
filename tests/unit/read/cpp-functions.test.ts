import { expect, test } from "vitest";
import { compilerObjections, readCppHeader, record } from "./cpp-support.js";
import { attributeTexts, named, names } from "./support.js";

const standard = (family: string, more = {}) => ({ type: { kind: "standard", family, ...more } });
const unsupported = { type: { kind: "unsupported" } };

const PARAMETERS: [declared: string, written: string | undefined, expected: object][] = [
  ["const Point &", "const lib::Point &", { type: { reference: "lvalue", target: { isConst: true } } }],
  ["Point &&", "lib::Point &&", { type: { kind: "pointer", reference: "rvalue" } }],
  ["const Real &", "const lib::Real &", { binding: "const", type: { isConst: false, typedefs: ["lib::Real"] } }],
  ["int &", "int &", { type: { kind: "pointer", reference: "lvalue" } }],
  ["int[3]", "int *", { type: { kind: "pointer" }, extent: { text: "3" } }],
  ["Ints &&", "std::vector<int> &&", { binding: "rvalue", ...standard("vector", { typedefs: [] }) }],
  ["const std::string &", "const std::string &", standard("string", { spelling: "std::string" })],
  ["std::array<Point, 3>", "std::array<lib::Point, 3>", standard("array", { length: 3 })],
  ["std::span<const int>", "std::span<const int>", standard("span", { args: [{ isConst: true }] })],
  ["std::unique_ptr<int, Free>", "std::unique_ptr<int, lib::Free>", standard("unique_ptr", { hasDeleter: true })],
  [
    "std::function<int(const int &)>",
    "std::function<int (const int &)>",
    standard("function", { args: [{ params: [{ binding: "const", written: "const int &" }] }] }),
  ],
  ["std::uint8_t", "unsigned char", { type: { typedefs: expect.arrayContaining(["uint8_t"]) } }],
  ["std::size_t", "size_t", { type: { typedefs: ["size_t"] } }],
  ["std::byte", "std::byte", { type: { name: "unsigned char", typedefs: ["std::byte"] } }],
  ["char16_t", "char16_t", { type: { kind: "integer", size: 2, typedefs: ["char16_t"] } }],
  ["Callback", "lib::Callback", { type: { target: { params: [{ name: "user" }] } } }],
  ["struct stat *", "struct stat *", { type: { target: { id: "stat" } } }],
  ["Unnamed", "lib::Unnamed", { type: { kind: "record" } }],
  ["std::vector<int Point::*>", "std::vector<__typeof__(int lib::Point::*)>", unsupported],
  ["std::nullptr_t", "decltype(nullptr)", { type: { kind: "standard", family: "monostate" } }],
  ["std::allocator<int>", "std::allocator<int>", unsupported],
];

const DEFAULTS: [declared: string, text: string, code: string | undefined][] = [
  ["double", "secret * 2", "static_cast<double>(3.0)"],
  ["Kind", "Kind::B", "static_cast<lib::Kind>(1)"],
  ["bool", "1 > 2", "false"],
  ["Point", "{}", "{}"],
  ["const Point &", "Point{count, ON}", "lib::Point{lib::count, lib::ON}"],
  ["Point", "origin()", "lib::Defaults::origin()"],
  ["Point", "hidden()", undefined],
  ["Ints", "std::vector<int>(count)", "std::vector<int>(lib::count)"],
  ["const char *", '"a,)"', '"a,)"'],
  ["std::string", "VERSION", "VERSION"],
  ["std::string", '"x"s', '[] { using namespace std; return "x"s; }()'],
  ["int *", "NULL", "nullptr"],
];

const model = readCppHeader(
  `#include <sys/stat.h>
${["array", "cstdint", "functional", "memory", "span", "string", "vector"].map((name) => `#include <${name}>`).join("\n")}
#define VERSION "1.0"
#define SIZE (2 * 3)
#define TWICE(x) (2 * (x))
#define RANDOM (lib::count + 1)
extern "C" { int from_c(int); }
namespace lib {
using namespace std::literals;
namespace { struct Unnamed {}; }
struct Point { int x, y; };
struct Free { void operator()(int *) const; };
enum class Kind { A, B };
enum { ON = 1 };
using Real = double;
using Ints = std::vector<int>;
typedef void (*Callback)(void *user);
extern int count;
constexpr double pi = 3.14;
${PARAMETERS.map(([declared], at) => `void takes${at}(${declared});`).join("\n")}
class Defaults {
  static constexpr double secret = 1.5;
  static Point hidden();
  struct Private {};
public:
  static Point origin();
  Private leak();
  ${DEFAULTS.map(([declared, text], at) => `void with${at}(${declared} value = ${text}, int last = 0);`).join("\n")}
};
const std::string &name();
int &slot();
inline auto deduced() { return 1.0; }
auto undeduced();
consteval int early() { return 1; }
int operator""_n(unsigned long long);
void over(int);
void over(const Point &, double);
void lone(int);
void lone(char) = delete;
[[deprecated("use another")]] __attribute__((nonnull(1))) void old(int *);
}`,
  { std: "gnu++20" },
);

test("the compiler accepts the model", () => expect(compilerObjections(model, "gnu++20")).toBe(""));

test.each(PARAMETERS.map((row, at) => [...row, at] as const))("a parameter of type %s", (_, written, expected, at) => {
  expect(named(model.functions, `lib::takes${at}`).params[0]).toMatchObject({ written, ...expected });
});

test.each(DEFAULTS.map((row, at) => [...row, at] as const))("the default %s = %s", (_, text, code, at) => {
  const [, param] = named(model.functions, `lib::Defaults::with${at}`).params;
  expect(param?.default).toEqual({ text, code, isNull: text === "NULL" });
});

test("results", () => {
  expect(named(model.functions, "lib::name")).toMatchObject({ result: { family: "string" }, resultBinding: "const" });
  expect(named(model.functions, "lib::slot")).toMatchObject({ result: { kind: "integer" }, resultBinding: "lvalue" });
  expect(named(model.functions, "lib::deduced").result.kind).toBe("real");
  expect(named(model.functions, "lib::Defaults::leak").result.kind).toBe("unsupported");
});

test("overloads are told apart, and have no address", () => {
  expect(named(model.functions, "lib::over(const Point &, double)").hasAddress).toBe(false);
  expect(named(model.functions, "lib::lone").hasAddress).toBe(false);
  expect(named(model.functions, "from_c")).toMatchObject({ hasAddress: true, symbols: ["from_c"] });
});

test("attributes", () => {
  expect(named(model.functions, "lib::old").deprecation).toBe("use another");
  expect(attributeTexts(named(model.functions, "lib::old"))).toContain("nonnull(1)");
});

test("constants, and what is skipped", () => {
  expect(names(model.constants)).toEqual(["VERSION", "SIZE", "lib::pi"]);
  expect(named(model.constants, "VERSION").type).toMatchObject({ kind: "array", element: { kind: "char" } });
  expect(names(model.skipped)).toEqual(["TWICE", "RANDOM", "lib::undeduced", "lib::early", 'lib::operator""_n']);
});

test("a foreign struct has fields and no functions", () => {
  expect(record(model, "stat")).toMatchObject({ isOwn: false, spelling: "struct stat", tag: "stat" });
  expect(names(record(model, "stat").fields ?? [])).toContain("st_size");
  expect(model.functions.filter(({ cpp }) => cpp?.parent === "stat")).toEqual([]);
});

test("names in use", () => {
  expect(model.globalNames).toEqual(expect.arrayContaining(["lib", "std", "from_c", "stat"]));
  expect(model.userNames.toSorted()).toEqual(["RANDOM", "SIZE", "TWICE", "VERSION", "from_c", "lib"]);
});

test("a namespace alias is reported", () => {
  expect(names(readCppHeader("namespace lib { namespace detail {} namespace d = detail; }").skipped)).toEqual([
    "lib::d",
  ]);
});
