"""The stubs of C++ that Python's types cannot quite describe still pass `mypy --strict`."""

import sys

import pytest

pytestmark = pytest.mark.once

SMALLEST = "struct Lone { int sides() { return 3; } };"
AWKWARD = """
    #include <functional>
    #include <map>
    #include <memory>
    #include <optional>
    #include <stdexcept>
    #include <string>
    #include <variant>
    #include <vector>
    #define STEPS {1, 2.5, {"a"}}
    #define LOW(x) ((x) & 1)
    namespace zoo {
    enum Field { name, value, real, None, LAST };
    enum class Empty {};
    enum class Same { A = 1, B = 1 };
    struct Animal {
        enum Kind { WILD };
        struct Tag { int id; };
        using Label = Tag;
        static constexpr int LIMIT = 1;
        static inline int born;
        const int legs = 4;
        int age = 0;
        std::string sound;
        virtual ~Animal() = default;
        virtual int feed(int) { return 0; }
        int weight() const { return 1; }
        static int make(int) { return 0; }
        bool operator==(const Animal &) const { return true; }
        bool operator<(const Animal &) const { return true; }
    };
    struct Swimmer { virtual ~Swimmer() = default; double weight = 0; void feed() {} struct Tag {}; };
    struct Duck final : Animal, Swimmer {
        enum Kind { WILD, TAME };
        using Label = Kind;
        static constexpr double LIMIT = 2;
        std::string legs;
        int age() const { return 0; }
        static int sound() { return 0; }
        int make(const std::string &) { return 0; }
        int born = 0;
    };
    struct Number {
        int list = 0, str = 0, tuple = 0, property = 0, overload = 0, Final = 0;
        Number(int = 0) {}
        Number(double, bool) {}
        Number operator+(const Number &) const { return {}; }
        Number &operator+=(double) { return *this; }
        friend int operator*(double, const Number &) { return 0; }
        double operator*(double) const { return 0; }
        int operator==(int) const { return 0; }
        operator const char *() const { return ""; }
        explicit operator bool() const { return true; }
        int &operator[](int) { return list; }
        std::string operator[](const std::string &) const { return ""; }
        std::vector<std::string> all() const { return {}; }
        int mixed(int) { return 0; }
        static double mixed(double, double) { return 0; }
        int close(int) { return 0; }
        [[deprecated]] void old(int) {}
        void old(std::string) {}
    };
    struct Left : Number { Left() {} };
    struct Right : virtual Animal {};
    struct Both : Left, Right {};
    struct Point { int x; };
    struct Spot : Point { int y; };
    struct FeedError : std::runtime_error { using runtime_error::runtime_error; int args = 0; };
    template <class T> struct Cage {
        T held;
        std::vector<T> all;
        auto begin() { return all.begin(); }
        auto end() { return all.end(); }
    };
    using Numbers = Cage<int>;
    inline int pick(bool) { return 0; }
    inline double pick(long) { return 0; }
    inline std::string pick(std::optional<double>) { return ""; }
    inline void pick(std::variant<int, std::string>, std::function<void(Animal &)> = {}) {}
    inline std::map<std::vector<int>, std::shared_ptr<Animal>> census(void *, const float *, int) { return {}; }
    namespace keepers {
    struct Keeper : Animal {};
    inline int shift;
    namespace night { inline Keeper on_duty() { return {}; } }
    }
    inline keepers::Keeper hire() { return {}; }
    }
    #define LAST 9
"""


def test_strict_checking_finds_nothing(ferrule, run_python, tmp_path):
    for name, text in {"smallest": SMALLEST, "awkward": AWKWARD}.items():
        (tmp_path / f"{name}.hpp").write_text(text)
        ferrule("generate", f"{name}.hpp", cwd=tmp_path)
    program = "import smallest, awkward, awkward.keepers.night; side: int = smallest.Lone().sides()"
    argv = [sys.executable, "-m", "mypy", "--strict", "-c", program]
    run_python(f"import subprocess; subprocess.run({argv!r}, check=True)", tmp_path)
