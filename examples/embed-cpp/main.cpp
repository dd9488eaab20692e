#include "words.h"

#include <iostream>
#include <memory>
#include <stdexcept>
#include <thread>

struct Release {
    void operator()(const void *result) const {
        words_release(result);
    }
};
template <class T> using Owned = std::unique_ptr<T, Release>;

static void check(int status) {
    if (status != WORDS_OK) throw std::runtime_error(words_last_error());
}

int main() {
    words_Tally *made;
    check(words_Tally_new(&made));
    Owned<words_Tally> tally(made);

    check(words_Tally_add(tally.get(), "The cat saw the dog."));
    std::thread([&] { check(words_Tally_add(tally.get(), "The dog ran.")); }).join();

    words_str_int64_tuple *found;
    size_t count;
    check(words_Tally_commonest(tally.get(), 2, &found, &count));
    Owned<words_str_int64_tuple[]> commonest(found);
    for (size_t index = 0; index < count; index++)
        std::cout << commonest[index].item0 << ": " << commonest[index].item1 << '\n';
}
