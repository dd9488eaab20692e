// Streams that C++ keeps after the call.

#include <sstream>

namespace frl {
namespace {

// Passes text on to a Python file as it is written, since no end of a call will come to collect it.
class file_stream : std::streambuf, public std::ostream {
    PyObject *file;
    std::string pending;

    // A text file takes whole characters, so the first bytes of one wait for the rest.
    size_t whole_size() const {
        for (size_t back = 1; back <= 3 && back <= pending.size(); back++) {
            unsigned char byte = pending[pending.size() - back];
            size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 1;
            if ((byte & 0xC0) != 0x80) return pending.size() - (needed > back ? back : 0);
        }
        return pending.size();
    }

    bool send(size_t size) {
        const std::string text = pending.substr(0, size);
        pending.erase(0, size);
        return size == 0 || frl_write_stream_anywhere(file, text.data(), size) == 0;
    }

    std::streamsize xsputn(const char *text, std::streamsize size) override {
        pending.append(text, static_cast<size_t>(size));
        return send(whole_size()) ? size : 0;
    }

    int overflow(int character) override {
        const char byte = static_cast<char>(character);
        const int end = std::char_traits<char>::eof();
        return character == end || xsputn(&byte, 1) ? 0 : end;
    }

    int sync() override {
        return send(pending.size()) ? 0 : -1;
    }

  public:
    explicit file_stream(PyObject *file) : std::ostream(this), file(file) {
    }
    ~file_stream() {
        send(pending.size());
    }
};

// The stream is held last, and so ends before the file that it writes to.
template <class Base, class Stream> int lend_stream(frl_span *span, Stream *stream, PyObject *file) {
    int status = file ? frl_hold_object(span, file) : 0;
    if (status < 0)
        delete stream;
    else
        status = frl_lend_temporary(span, stream, destroy<Stream>);
    span->data = static_cast<Base *>(stream);
    return status;
}

} // namespace
} // namespace frl
