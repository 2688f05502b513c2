// A rehash writes every node of a fresh part, so on a large table page faults take much of a
// replay. Huge pages remove most of them, and waste at most one page in each large block.

#include <cstdlib>
#include <memory>
#include <new>
#include <sys/mman.h>

void* operator new(std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  void* const block = std::malloc(bytes == 0 ? 1 : bytes);
  if (block == nullptr) throw std::bad_alloc();
  void* aligned = block;
  if (bytes >= kHugePage && std::align(kHugePage, kHugePage, aligned, bytes) != nullptr)
    madvise(aligned, bytes - bytes % kHugePage, MADV_HUGEPAGE); // Only a hint, so it may fail.
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*bytes*/) noexcept { std::free(block); }
