// std::chrono.

#include <chrono>

namespace frl {
namespace {

using microseconds = std::chrono::duration<long double, std::micro>;

// Goes towards zero, as duration_cast does, but refuses what does not fit.
template <class Duration> Duration to_duration(long double count) {
    using exact = std::chrono::duration<long double, typename Duration::period>;
    const exact wanted = microseconds(count);
    if (wanted < exact(Duration::min()) || wanted > exact(Duration::max()))
        throw std::overflow_error("the time does not fit in this std::chrono type");
    return Duration(static_cast<typename Duration::rep>(wanted.count()));
}

} // namespace
} // namespace frl
