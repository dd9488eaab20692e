import { expect, test } from "vitest";
import { compilerObjections, membersOf, readCppHeader, record } from "./cpp-support.js";
import { named, names } from "./support.js";

const model = readCppHeader(`
#include <memory>
#include <stdexcept>
#include <vector>
namespace lib { inline namespace v1 {
/// A base.
class Base {
public:
  explicit Base(int size);
  Base(const Base &) = delete;
  virtual ~Base();
  /// Draws it.
  virtual void draw() const noexcept;
  virtual void sealed();
  void set(int);
  static Base *make();
  explicit operator bool() const { return true; } ///< Never false.
  int take() &&;
  friend bool operator==(const Base &, const Base &) { return true; }
  friend void swap(Base &, Base &);
  void *operator new(std::size_t);
  int open;
  union { int whole; float part; };
  static const int limit = 3;
  static int count;
  enum class Mode { Fast, Slow };
  struct Nested { int x; };
  using Size = unsigned;
protected:
  Base();
  void helper();
private:
  virtual int hook() = 0;
  struct Secret {};
  int closed;
};
void swap(Base &, Base &);
inline void Base::set(int level) {}
struct Left : virtual Base { using Base::Base; using Base::set; using Base::helper; void set(); void sealed() final; };
struct Right : virtual Base { void draw() const noexcept override; };
struct Both : Left, Right, private std::vector<int> {};
struct Interface { virtual void run() = 0; protected: ~Interface() = default; };
struct Failure : std::runtime_error { using std::runtime_error::runtime_error; };
struct Tree { std::vector<Tree> children; };
struct Owner { Tree tree; std::vector<std::vector<std::unique_ptr<int>>> items; };
struct Stuck : Owner { ~Stuck(); };
struct Claims { Claims(const Claims &) = default; Owner owner; };
struct Shared : std::enable_shared_from_this<Shared> { private: std::vector<const char *> names; };
struct Range : std::vector<double> {};
struct Bag { int x; };
const int *begin(const Bag &);
const int *end(const Bag &);
struct Opaque;
}}`);

test("the compiler accepts the model", () => expect(compilerObjections(model)).toBe(""));

test("a class offers its public members and protected constructors", () => {
  const expected = ["Base(int)", "~Base", "draw", "sealed", "set", "make", "operator bool", "take", "Base()"];
  expect(membersOf(model, "lib::Base")).toEqual(expected);
  expect(named(model.functions, "lib::Base::Base()").cpp).toMatchObject({ role: "constructor", isProtected: true });
  expect(named(model.functions, "lib::Base::take").cpp?.needsRvalue).toBe(true);
  expect(names(record(model, "lib::Base").fields ?? [])).toEqual(["open", "whole", "part"]);
  expect(names(model.skipped)).toEqual(["lib::Base::operator new"]);
});

test("static members and nested types", () => {
  expect(names(model.constants)).toEqual(["lib::Base::limit"]);
  expect(named(model.variables, "lib::Base::count").symbols).toEqual(["_ZN3lib2v14Base5countE"]);
  expect(model.enums[0]).toMatchObject({ id: "lib::Base::Mode", cpp: { parent: "lib::Base", isScoped: true } });
  expect(record(model, "lib::Base::Nested").cpp).toMatchObject({ namespaces: ["lib"], traits: { isPlain: true } });
  expect(named(model.typedefs, "lib::Base::Size").type).toMatchObject({ name: "unsigned int" });
  expect(record(model, "lib::Opaque").fields).toBeUndefined();
});

test("only what the linker must find has a symbol", () => {
  expect(named(model.functions, "lib::Base::Base(int)").symbols).toEqual(["_ZN3lib2v14BaseC1Ei"]);
  expect(named(model.functions, "lib::Base::draw")).toMatchObject({ origin: "library", symbols: [] });
  const set = named(model.functions, "lib::Base::set");
  expect(set).toMatchObject({ origin: "defined", symbols: [], params: [{ name: "self" }, { name: "level" }] });
});

test("a friend is hidden unless its namespace declares it too", () => {
  expect(named(model.functions, "lib::operator==").cpp).toMatchObject({ isHiddenFriend: true, operator: "==" });
  expect(named(model.functions, "lib::swap")).toMatchObject({ hasAddress: true, cpp: { isHiddenFriend: false } });
});

test("using brings in constructors and methods", () => {
  expect(membersOf(model, "lib::Left")).toEqual(expect.arrayContaining(["Left(int)", "set(int)", "set()", "helper"]));
  expect(named(model.functions, "lib::Left::helper").params[0]?.written).toBe("lib::Left &");
  expect(membersOf(model, "lib::Failure")).toContain("Failure(const char *)");
});

test("implicit members follow the traits", () => {
  expect(membersOf(model, "lib::Tree")).toEqual(["Tree()", "Tree(const Tree &)", "~Tree"]);
  expect(membersOf(model, "lib::Owner")).toEqual(["Owner", "~Owner"]);
  expect(membersOf(model, "lib::Claims")).toEqual(["~Claims"]);
  expect(membersOf(model, "lib::Interface")).toEqual(["Interface", "run"]);
});

test.each([
  ["Tree", { isCopyable: true, isCopyAssignable: true, mayBorrow: false }],
  ["Owner", { isCopyable: false, isCopyAssignable: false, isMovable: true }],
  ["Stuck", { isCopyable: false, isMovable: false }],
  ["Shared", { sharesFromThis: true, mayBorrow: true }],
  ["Base", { isAbstract: true, isPolymorphic: true, hasVirtualDestructor: true }],
])("the traits of %s", (name, traits) => expect(record(model, `lib::${name}`).cpp?.traits).toMatchObject(traits));

test("a diamond has each final overrider once", () => {
  const { bases, virtuals } = record(model, "lib::Both").cpp ?? {};
  expect(bases?.map(({ id }) => id)).toEqual(["lib::Left", "lib::Right"]);
  expect(virtuals).toMatchObject([
    { simpleName: "draw", definedIn: "lib::Right", qualifiers: "const noexcept", functionName: "lib::Right::draw" },
    { simpleName: "hook", access: "private", isPure: true, functionName: undefined, writtenResult: "int" },
  ]);
  expect(record(model, "lib::Failure").cpp).toMatchObject({ bases: [], virtuals: [{ simpleName: "what" }] });
});

test("iteration, through inherited members or free functions", () => {
  const element = { result: { kind: "real" }, resultBinding: "lvalue" };
  expect(record(model, "lib::Range").cpp?.iteration).toMatchObject({ element, isRandomAccess: true, isFree: false });
  expect(record(model, "lib::Bag").cpp?.iteration).toMatchObject({ isFree: true, constElement: {} });
  expect(record(model, "lib::Both").cpp?.iteration).toBeUndefined();
});

test("comments", () => {
  expect(record(model, "lib::Base").doc).toBe("A base.");
  expect(named(model.functions, "lib::Base::draw").doc).toBe("Draws it.");
  expect(named(model.functions, "lib::Base::operator bool").doc).toBe("Never false.");
  expect(named(model.functions, "lib::Base::sealed").doc).toBeUndefined();
});
