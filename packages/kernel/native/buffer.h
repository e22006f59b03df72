#pragma once
#include <cstdlib>
#include <cstring>
#include <new>

namespace ISA {

// Scratch memory that starts on a cache line.
template <class T> class Buffer {
 public:
  enum Contents { zeros, unset };

  explicit Buffer(size_t count, Contents contents = zeros) {
    void* memory;
    if (posix_memalign(&memory, 64, count * sizeof(T) + 1) != 0) throw std::bad_alloc();
    if (contents == zeros) std::memset(memory, 0, count * sizeof(T));
    values = static_cast<T*>(memory);
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { std::free(values); }

  T* data() const { return values; }
  T& operator[](size_t index) const { return values[index]; }

 private:
  T* values;
};

}  // namespace ISA
