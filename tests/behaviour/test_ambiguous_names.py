"""A name that generated C++ cannot use costs only the declarations that need it."""

HEADER = """
    namespace net {
    inline namespace v2 {
    using Port = short;
    using Link = struct Wire *;
    inline Port lowest(const Port *ports, int count) { return count ? ports[0] : 0; }
    }
    using Port = long;
    using Link = int;
    namespace { using Depth = char; }
    using Depth = double;
    struct Socket { v2::Port port; };
    }
"""
UNUSABLE = """
    namespace net {
    inline namespace v2 { using Handle = int; enum Mode { FAST }; struct Peer { int id; }; }
    struct Handle { int fd; };
    enum class Mode { SLOW };
    struct Peer { long other; };
    typedef short Count;
    typedef Count Pair[2];
    struct Socket { int fd; v2::Handle spare; Count uses; Pair ends; };
    inline int one() { return 1; }
    }
    #pragma GCC poison Count Pair
"""


def test_a_typedef_with_two_meanings_is_seen_through(bind):
    m = bind(HEADER, cpp=True)
    assert (m.Socket(5).port, m.lowest([7, 8]), m.ffi.sizeof(m.Socket)) == (5, 7, 2)


def test_other_unusable_names_leave_the_rest_of_the_module(ferrule, load, tmp_path):
    (tmp_path / "twofold.hpp").write_text(UNUSABLE)
    assert "[binding-rejected]" in ferrule("build", "twofold.hpp", cwd=tmp_path).stderr
    m = load(tmp_path, "twofold")
    socket = m.Socket(3, 4, -5, [6, 7])
    assert (m.one(), socket.fd, socket.spare, socket.uses, list(socket.ends)) == (1, 3, 4, -5, [6, 7])
