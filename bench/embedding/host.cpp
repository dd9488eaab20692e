// Times the same functions in one interpreter, through ferrule and through pybind11. Prints nanoseconds for each call.
#include <pybind11/embed.h>
#include <pybind11/numpy.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>

#include "work.h"

namespace py = pybind11;

static int rounds;

template <class Call> static double sample(Call call) {
    constexpr int calls = 2000;
    auto start = std::chrono::steady_clock::now();
    for (int index = 0; index < calls; index++)
        if (!call()) std::abort();
    return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / calls;
}

// The least of many short samples, taken in turns.
template <class Ours, class Theirs> static void compare(const char *name, Ours ours, Theirs theirs) {
    double best[] = {1e9, 1e9, 1e9, 1e9};
    for (int round = 0; round < rounds; round++) {
        best[0] = std::min(best[0], sample(ours));
        best[1] = std::min(best[1], sample([&] {
                               py::gil_scoped_acquire gil;
                               return theirs();
                           }));
        py::gil_scoped_acquire gil;
        best[2] = std::min(best[2], sample(ours));
        best[3] = std::min(best[3], sample(theirs));
    }
    std::printf("| %s | %.0f | %.0f | %.0f | %.0f |\n", name, best[0], best[1], best[2], best[3]);
}

int main(int, char **argv) {
    rounds = std::atoi(argv[1]);
    double sum;
    if (work_add(1, 2, &sum) != 0) return std::fputs(work_last_error(), stderr), 1;
    auto find = [](const char *name) {
        py::gil_scoped_acquire gil;
        return py::object(py::module_::import("work").attr(name)).release();
    };
    py::handle add = find("add"), count = find("count"), copy = find("copy"), echo = find("echo");
    static double values[100];
    const size_t size = 100;
    // With a base, pybind11 does not copy the data.
    auto in_place = [&] { return py::array_t<double>(size, values, py::none()); };

    compare(
        "Two floats to a float", [&] { return work_add(1.5, 2, &sum) == 0 && sum == 3.5; },
        [&] { return add(1.5, 2.0).cast<double>() == 3.5; });
    compare(
        "An array in place to an int",
        [&] {
            int64_t length;
            return work_count(values, 1, &size, &length) == 0 && length == size;
        },
        [&] { return count(in_place()).cast<int64_t>() == size; });
    compare(
        "An array to a new array",
        [&] {
            double *data;
            int ndim;
            const size_t *shape;
            bool is_right = work_copy(values, 1, &size, &data, &ndim, &shape) == 0 && shape[0] == size;
            return work_release(data), is_right;
        },
        [&] { return copy(in_place()).cast<py::array_t<double>>().shape(0) == size; });
    compare(
        "A string to a string",
        [&] {
            char *text;
            bool is_right = work_echo("a string of moderate length", &text) == 0 && text[0] == 'a';
            return work_release(text), is_right;
        },
        [&] { return echo("a string of moderate length").cast<std::string>()[0] == 'a'; });
}
