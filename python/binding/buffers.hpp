#pragma once

#include <span>

#include "binding/binding.hpp"

namespace popnetcod::python {

/// The bytes of an object with the buffer protocol. One that is read is copied if it has gaps.
class Buffer {
 public:
  /// Wider items are a TypeError: the bytes of an array of integers are not the numbers that it shows.
  Buffer(const char* argument, nb::handle object, int access)
      : view_(nb::steal(PyMemoryView_GetContiguous(object.ptr(), access, 'C'))) {
    if (!view_.is_valid()) throw nb::python_error();
    if (buffer().itemsize == 1) return;
    const std::string message =
        std::string("codec: ") + argument + " must hold bytes, but has items of " + std::to_string(buffer().itemsize) +
        " bytes; in NumPy, use .astype('uint8') for the values or .view('uint8') for the memory";
    throw nb::type_error(message.c_str());
  }

  [[nodiscard]] std::span<std::uint8_t> bytes() const {
    return {static_cast<std::uint8_t*>(buffer().buf), static_cast<std::size_t>(buffer().len)};
  }
  [[nodiscard]] bool is_read_only() const { return buffer().readonly != 0; }

 private:
  [[nodiscard]] const Py_buffer& buffer() const { return *PyMemoryView_GET_BUFFER(view_.ptr()); }

  nb::object view_;
};

/// A `bytes` object that is yet to be filled.
struct FreshBytes {
  explicit FreshBytes(std::size_t size)
      : object(nb::steal(PyBytes_FromStringAndSize(nullptr, static_cast<Py_ssize_t>(size)))) {
    if (!object.is_valid()) throw nb::python_error();
    bytes = {reinterpret_cast<std::uint8_t*>(PyBytes_AS_STRING(object.ptr())), size};
  }

  nb::object object;
  std::span<std::uint8_t> bytes;
};

}  // namespace popnetcod::python
