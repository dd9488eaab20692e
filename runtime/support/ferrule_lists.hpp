// An initializer_list of a length that is known only at run time.

#include <initializer_list>
#include <vector>

namespace frl {
namespace {

// Only the compiler can construct one. Every library has it as a pointer, and then a size or an end.
template <class T> std::initializer_list<T> list_over(const T *first, size_t count) {
    std::initializer_list<T> made;
    size_t words[] = {reinterpret_cast<size_t>(first), count};
    static_assert(sizeof made == sizeof words);
    const auto fill = [&] {
        auto *bytes = reinterpret_cast<unsigned char *>(&made);
        for (size_t index = 0; index < sizeof made; index++)
            bytes[index] = reinterpret_cast<const unsigned char *>(words)[index];
        return made.begin() == first && made.size() == count;
    };
    if (fill()) return made;
    words[1] = reinterpret_cast<size_t>(first + count);
    if (fill()) return made;
    throw std::runtime_error("this standard library's initializer_list cannot be made at run time");
}

template <class T> int lend_list(frl_span *holder, std::vector<T> &&items, slot<std::initializer_list<T>> &out) {
    auto *kept = new std::vector<T>(std::move(items));
    if (frl_lend_temporary(holder, kept, destroy<std::vector<T>>) < 0) return -1;
    out.emplace(list_over(kept->data(), kept->size()));
    return 0;
}

// A vector<bool> has no array of elements.
[[maybe_unused]] int lend_list(frl_span *holder, std::vector<bool> &&items, slot<std::initializer_list<bool>> &out) {
    bool *kept = new bool[items.size()];
    if (frl_lend_temporary(holder, kept, destroy_array<bool>) < 0) return -1;
    for (size_t index = 0; index < items.size(); index++)
        kept[index] = items[index];
    out.emplace(list_over(kept, items.size()));
    return 0;
}

} // namespace
} // namespace frl
