/** The templates that probes use. They need no header, and are valid from C++11 on. */

/** The traits that the compiler has built in. A probe's answer has one bit for each, in this order. */
export const BUILT_IN_TRAITS = {
  isAbstract: "__is_abstract(T_)",
  isPolymorphic: "__is_polymorphic(T_)",
  isFinal: "__is_final(T_)",
  isAggregate: "__is_aggregate(T_)",
  isDestructible: "__is_destructible(T_)",
  hasVirtualDestructor: "__has_virtual_destructor(T_)",
  isTriviallyDestructible: "__is_trivially_destructible(T_)",
  isTriviallyCopyable: "__is_trivially_copyable(T_)",
  isDefaultConstructible: "__is_constructible(T_)",
  isCopyable: "__is_constructible(T_, const T_ &)",
  isCopyAssignable: "__is_assignable(T_ &, const T_ &)",
  isMovable: "__is_constructible(T_, T_ &&)",
  isPlain: "__is_trivial(T_) && __is_aggregate(T_)",
} as const;

const traitBits = Object.values(BUILT_IN_TRAITS).map((test, at) => `((${test}) << ${at})`);

/** The second overload is for a range with free functions, which only argument-dependent lookup can find here. */
export const PROBE_SUPPORT = `
template <class T_> T_ &&ferrule_value();
template <class T_, int = sizeof(T_)> struct ferrule_complete { using ferrule_type = T_; };
template <class T_, int = sizeof(T_)> struct ferrule_traits { enum { ferrule_bits = ${traitBits.join(" | ")} }; };
namespace ferrule_ranges {
struct ferrule_nothing;
void begin(ferrule_nothing &);
void end(ferrule_nothing &);
template <class I_> auto ferrule_jumps(I_ &i_, int) -> decltype((void)*(i_ + 1), (void)(i_ - i_), char());
template <class I_> short ferrule_jumps(I_ &, long);
template <class I_, bool F_> struct ferrule_range {
  using ferrule_element = decltype(*ferrule_value<I_ &>());
  enum { ferrule_bits = 1 | F_ << 1 | (sizeof(ferrule_jumps(ferrule_value<I_ &>(), 0)) == 1) << 2 };
};
struct ferrule_no_range { using ferrule_element = void; enum { ferrule_bits = 0 }; };
template <class T_> auto ferrule_find(T_ &t_, int)
  -> ferrule_range<decltype((void)(t_.begin() != t_.end()), (void)*t_.begin(), t_.begin()), false>;
template <class T_> auto ferrule_find(T_ &t_, long)
  -> ferrule_range<decltype((void)(begin(t_) != end(t_)), (void)*begin(t_), begin(t_)), true>;
template <class T_> ferrule_no_range ferrule_find(T_ &, ...);
}
template <class T_> using ferrule_range = decltype(ferrule_ranges::ferrule_find(ferrule_value<T_ &>(), 0));`;
