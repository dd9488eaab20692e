import { expect, test } from "vitest";
import { compilerObjections, instantiating, membersOf, readCppHeader, record } from "./cpp-support.js";
import { failure, named, names } from "./support.js";

const HEADER = `namespace lib {
enum class Kind { A, B };
struct Base { Base(int); template <class T> T as() const; };
/// A box.
template <class T, int N = 2> struct Box : Base {
  using Base::Base;
  T value;
  static constexpr int size = N;
  enum class Mode { On };
  Mode mode();
  /// Its value.
  auto get() const { return value; }
  void set(T next = T(), int count = 3, int most = N);
  friend Box operator+(const Box &box, T) { return box; }
};
using IntBox = Box<int>;
extern template struct Box<char, 3>;
template <> struct Box<bool> { int bits; };
template <class T> struct Box<T *> { T pointee(); };
Box<long *> boxed();
template <class T> struct Node { Node<Node<T>> wrap(); };
Node<int> root();
template <class T> struct Large { static_assert(sizeof(T) > 99, "too small"); };
Large<int> *broken();
template <class T> struct Unused {};
template <class T> void unused(T);
void unused(int);
template <class T> T larger(T a, T b) { return a; }
template <> inline char larger<char>(char, char) { return 0; }
extern template long larger(long, long);
using Count = unsigned;
template <> Count Base::as<Count>() const;
template <Kind K> int tagged() { return 0; }
}`;

const model = readCppHeader(
  HEADER,
  instantiating({ KindBox: "Box<Kind, 5>", larger: "lib::larger<int>", b: "tagged<Kind::B>", as: "Base::as<Kind>" }),
);

test("the compiler accepts the model", () => expect(compilerObjections(model)).toBe(""));

test("an alias gives an instance with its members", () => {
  const box = record(model, "lib::Box<int>");
  expect(box).toMatchObject({ isOwn: true, doc: "A box.", typedefs: ["lib::IntBox"], fields: [{ name: "value" }] });
  expect(box.cpp).toMatchObject({ simpleName: "Box", templateArguments: "int", bases: [{ id: "lib::Base" }] });
  expect(membersOf(model, box.id)).toEqual(["Box(int)", "Box(const Box &)", "~Box", "mode", "get", "set"]);
  expect(named(model.functions, "lib::Box<int>::get")).toMatchObject({ result: { name: "int" }, doc: "Its value." });
  expect(names(model.constants)).toContain("lib::Box<int>::size");
  expect(names(model.enums.find(({ id }) => id === "lib::Box<int>::Mode")?.members ?? [])).toEqual(["On"]);
  expect(named(model.functions, "lib::operator+(const Box<int> &, int)").cpp?.isHiddenFriend).toBe(true);
});

test("an instance's defaults have code unless they depend on its arguments", () => {
  const { params } = named(model.functions, "lib::Box<int>::set");
  expect(params.slice(1).map((param) => param.default?.code)).toEqual(["{}", "3", undefined]);
});

test("explicit instantiations and specialisations", () => {
  expect(membersOf(model, "lib::Box<char, 3>")).toContain("get");
  expect(names(record(model, "lib::Box<bool>").fields ?? [])).toEqual(["bits"]);
  expect(membersOf(model, "lib::Box<long *>")).toContain("pointee");
  expect(names(model.functions)).toEqual(expect.arrayContaining(["lib::larger<char>", "lib::larger<long>"]));
  expect(membersOf(model, "lib::Base")).toContain("as<lib::Count>");
});

test("entries of instantiate, which may leave out namespaces", () => {
  expect(record(model, "lib::Box<lib::Kind, 5>").cpp?.requestedAs).toBe("KindBox");
  const requested = model.functions.filter(({ cpp }) => cpp?.requestedAs !== undefined);
  expect(names(requested)).toEqual(["lib::Base::as<lib::Kind>", "lib::larger<int>", "lib::tagged<lib::Kind::B>"]);
});

test("endless and broken instances stay incomplete", () => {
  const nodes = model.records.filter(({ cpp }) => cpp?.simpleName === "Node");
  expect(nodes.filter(({ fields }) => !fields)).toHaveLength(1);
  expect(record(model, "lib::Large<int>").fields).toBeUndefined();
  expect(named(model.skipped, "lib::Large<int>").reason).toContain("too small");
});

test("only templates with no instance are skipped", () => {
  const templates = model.skipped.filter(({ reason }) => reason.startsWith("it is a template"));
  expect(templates).toMatchObject([
    { name: "lib::Unused", kind: "record", remedy: expect.stringContaining("instantiate") },
    { name: "lib::unused(T)", kind: "function" },
  ]);
});

test.each([
  ["Missing<int>", /Missing/],
  ["Box<nothing>", /nothing/],
  ["Large<char>", /too small/],
  ["larger<int, int>", /./],
  ["Box", /angle brackets/],
  ["Box<int>; int x<1>", /angle brackets/],
])("the entry %s is an error at its place", (text, cause) => {
  expect(failure(() => readCppHeader(HEADER, instantiating({ Wrong: text })))).toMatchObject([
    { code: "cannot-instantiate", place: { file: "ferrule.toml", line: 3 }, cause: expect.stringMatching(cause) },
  ]);
});

test("an instance that Clang prints by its preferred name, as libc++ asks for strings, keeps its arguments", () => {
  const model = readCppHeader(`template <class A, class B> struct Both;
using Ints = Both<int, long>;
template <class A, class B> struct [[clang::preferred_name(Ints)]] Both { A a; B b; };
Ints make();`);
  expect(model.records.map(({ id }) => id)).toEqual(["Both<int, long>"]);
});
