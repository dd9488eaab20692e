"""Python subclasses of C++ classes, exceptions in both directions, and threads."""

import abc
import gc
import weakref

import pytest

HEADER = """
    #include <atomic>
    #include <functional>
    #include <memory>
    #include <stdexcept>
    #include <string>
    #include <thread>
    #include <vector>

    struct Guard { static inline int live = 0; Guard() { ++live; } ~Guard() { --live; } };
    struct Event { int code; };

    class Animal {
        Guard guard;
      public:
        explicit Animal(std::string name = "animal") : name(std::move(name)) {}
        virtual ~Animal() = default;
        virtual std::string sound(int times) const = 0;
        virtual int legs() const { return 4; }
        virtual int quiet() const noexcept { return 1; }
        virtual void hear(Event &event) { event.code = -1; }
        virtual std::unique_ptr<Animal> clone() const { return nullptr; }
        virtual const std::string &title() const { return name; }
        int digested() { return digest(); }
        std::string name;
      protected:
        virtual int digest() { return 1; }
      private:
        virtual int conceal() { return 1; }
    };
    struct Dog : Animal { std::string sound(int) const override { return "woof"; } };

    inline std::string speak(const Animal &animal)
        { Guard guard; return animal.sound(2) + std::to_string(animal.legs()); }
    inline int hush(const Animal &animal) { return animal.quiet(); }
    inline int tell(Animal &animal) { Event event{1}; animal.hear(event); return event.code; }
    inline std::string speak_clone(const Animal &animal) { return animal.clone()->sound(1); }
    inline std::string title_of(const Animal &animal) { return animal.title(); }
    inline std::string swallow(const Animal &animal) {
        try { return animal.sound(1); } catch (const std::exception &) { return "caught"; }
    }

    struct Pen {
        void own(std::unique_ptr<Animal> animal) { owned = std::move(animal); }
        void share(std::shared_ptr<Animal> animal) { shared = std::move(animal); }
        std::unique_ptr<Animal> release() { return std::move(owned); }
        Animal &any() { return owned ? *owned : *shared; }
        void empty() { owned.reset(); shared.reset(); }
      private:
        std::unique_ptr<Animal> owned;
        std::shared_ptr<Animal> shared;
    };

    class Cage {
        friend struct Park;
        Cage() = default;
      public:
        int number() const { return 7; }
    };
    struct Park {
        void tour(const std::function<void(Cage *, Event &)> &visit) { Event event{1}; visit(cage.get(), event); }
      private:
        Guard guard;
        std::unique_ptr<Cage> cage{new Cage};
    };

    struct Custom { int code; };
    inline void fail(int kind) {
        switch (kind) {
        case 0: throw std::invalid_argument("bad é");
        case 1: throw std::domain_error("domain");
        case 2: throw std::out_of_range("range");
        case 3: throw std::overflow_error("big");
        case 4: throw std::bad_alloc();
        case 5: throw std::logic_error("logic");
        case 6: throw "text";
        case 7: throw 42;
        default: throw Custom{1};
        }
    }
    inline int guarded(const std::function<int()> &f) { Guard guard; return f() + 1; }
    struct Grumpy { ~Grumpy() noexcept(false) { throw std::runtime_error("from a destructor"); } };

    struct Solver {
        explicit Solver(double (*f)(double)) : f(f) {}
        double at(double x) const { return f(x); }
      private:
        double (*f)(double);
    };

    class Ticker {
        std::atomic<bool> stopping{false};
        std::thread worker;
      public:
        explicit Ticker(std::function<void()> tick) : worker([this, tick] { while (!stopping) tick(); }) {}
        ~Ticker() { stopping = true; worker.join(); }
    };
    inline int legs_elsewhere(const Animal &animal) {
        int legs = 0;
        std::thread([&] { legs = animal.legs(); }).join();
        return legs;
    }
"""
TOML = """
    [function."Ticker::~Ticker"]
    nogil = true
    [function.legs_elsewhere]
    nogil = true
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML, cpp=True)


@pytest.fixture(scope="module")
def Bird(m):
    class Bird(m.Animal):
        def __init__(self, call="tweet"):
            super().__init__("bird")
            self.call = call

        def sound(self, times):
            return self.call * times

        def legs(self):
            return super().legs() // 2

        def hear(self, event):
            event.code += 10

        def clone(self):
            return Bird("echo")

        def title(self):
            return "Sir " + self.name

        def digest(self):
            return 2

    return Bird


@pytest.fixture(autouse=True)
def nothing_is_left(m):
    yield
    gc.collect()
    assert m.Guard.live == 0


def test_the_stub_agrees(m, stubtest):
    stubtest(m)


def test_overrides(m, Bird):
    bird = Bird()
    assert (m.speak(bird), m.hush(bird), m.tell(bird), bird.digested()) == ("tweettweet2", 1, 11, 2)
    assert (m.speak_clone(bird), m.title_of(bird)) == ("echo", "Sir bird")


def test_a_subclass_of_a_concrete_class(m):
    class Puppy(m.Dog, abc.ABC):
        def sound(self, times):
            return super().sound(times) + "!"

    assert (m.speak(Puppy()), m.speak(m.Dog())) == ("woof!4", "woof4")


def test_an_override_that_cpp_would_not_call_is_refused(m):
    class Shy(m.Dog):
        def conceal(self):
            return 3

    with pytest.raises(TypeError, match=r"Shy\.conceal\(\) cannot override"):
        Shy()


def test_a_pure_function_has_to_be_overridden(m):
    class Mute(m.Animal):
        pass

    with pytest.raises(TypeError, match="abstract"):
        m.Animal()
    for call in (lambda: m.speak(Mute()), lambda: Mute().sound(1)):
        with pytest.raises(NotImplementedError, match=r"Mute\.sound"):
            call()


def test_a_forgotten_constructor_is_an_error(m):
    class Careless(m.Dog):
        def __init__(self):
            pass

    with pytest.raises(ValueError, match=r"super\(\).__init__"):
        m.speak(Careless())


@pytest.mark.parametrize("hand_over", ["own", "share"])
def test_a_subclass_lives_while_cpp_holds_it(m, Bird, hand_over):
    pen, bird = m.Pen(), Bird("caw")
    watch = weakref.ref(bird)
    getattr(pen, hand_over)(bird)
    del bird
    gc.collect()
    assert (pen.any() is watch(), m.speak(pen.any())) == (True, "cawcaw2")
    pen.empty()
    gc.collect()
    assert watch() is None


def test_a_subclass_comes_back_whole(m, Bird):
    pen = m.Pen()
    pen.own(Bird("caw"))
    bird = pen.release()
    del pen
    assert (bird.call, m.Guard.live) == ("caw", 1)


def test_a_subclass_that_cpp_has_deleted_is_closed(m, Bird):
    pen, bird = m.Pen(), Bird()
    pen.own(bird)
    pen.empty()
    with pytest.raises(ValueError):
        m.speak(bird)


def test_what_outlasts_a_callback(m):
    seen = []
    m.Park().tour(lambda *args: seen.extend(args))
    cage, event = seen
    assert (cage.number(), m.Guard.live) == (7, 1)
    with pytest.raises(ValueError, match="only during the callback"):
        event.code


@pytest.mark.parametrize(
    ("kind", "error", "message"),
    [
        (0, ValueError, "bad é"),
        (1, ValueError, "domain"),
        (2, IndexError, "range"),
        (3, OverflowError, "big"),
        (4, MemoryError, "bad_alloc"),
        (5, RuntimeError, "logic"),
        (6, RuntimeError, "text"),
        (7, RuntimeError, "of type int"),
        (8, RuntimeError, "of type Custom"),
    ],
)
def test_cpp_exceptions(m, kind, error, message):
    with pytest.raises(error, match=message) as failure:
        m.fail(kind)
    assert failure.type is error


def test_a_python_exception_arrives_as_itself(m):
    error = KeyError("mine")

    def fail(*args):
        raise error

    class Broken(m.Dog):
        sound = quiet = fail

    for call in (
        lambda: m.guarded(fail),
        lambda: m.speak(Broken()),
        lambda: m.hush(Broken()),
        lambda: m.Solver(fail).at(1),
    ):
        with pytest.raises(KeyError) as failure:
            call()
        assert failure.value is error
    assert m.swallow(Broken()) == "caught"
    error.__traceback__ = None


def test_an_exception_through_several_layers(m):
    with pytest.raises(IndexError, match="range"):
        m.guarded(lambda: m.guarded(lambda: m.fail(2)))


def test_a_wrong_result_is_an_error(m):
    class Wrong(m.Dog):
        def sound(self, times):
            return times

    with pytest.raises(TypeError, match="sound.*expected str"):
        m.speak(Wrong())


def test_a_destructor_that_throws_is_reported(m, run_python):
    done = run_python("m.Grumpy(); print('alive')", m)
    assert (done.stdout, "from a destructor" in done.stderr) == ("alive\n", True)


def test_a_constructor_keeps_its_function(m):
    solver = m.Solver(lambda x: x * x)
    gc.collect()
    assert solver.at(3) == 9


def test_an_override_on_another_thread(m, Bird):
    assert m.legs_elsewhere(Bird()) == 2


@pytest.mark.parametrize("ending", ["del ticker", "ticker.close()", "pass"])
def test_a_destructor_that_joins_does_not_deadlock(m, run_python, ending):
    code = f"""
        import faulthandler, threading
        faulthandler.dump_traceback_later(120, exit=True)
        ticked = threading.Event()
        ticker = m.Ticker(ticked.set)
        ticked.wait()
        {ending}
        print("done")
    """
    assert run_python(code, m).stdout == "done\n"
