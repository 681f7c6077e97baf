// The race check and the bounds check. With -fsanitize=thread the compiler reports every load and store, and this file
// takes the place of the sanitizer's library, which cannot be loaded into a JVM. Since a barrier is the kernel's only
// way to order accesses, the test is exact: two threads race if they touch a word, one of them writing, with none between.
#include <cstring>
#include <map>
#include <vector>

#include "double.h"

extern char __start_on_chip[], __stop_on_chip[];

namespace {
constexpr int WORD = 4;
constexpr short SEVERAL = -1;

// Time counts the stretches between barriers.
struct Touch {
    unsigned time;
    short thread;
};

struct Word {
    Touch read, write;
};

struct Region {
    size_t bytes;
    std::vector<Word> words;  // filled at the first checked access
};

std::map<const char*, Region, std::greater<>> regions;
unsigned now, blockStart, launchStart;

// No barrier orders two blocks.
bool isUnordered(Touch earlier, short thread) {
    return (earlier.time == now && earlier.thread != thread) || (earlier.time >= launchStart && earlier.time < blockStart);
}

void access(const char* address, size_t bytes, bool writes) {
    if (isOnThreadStack(address)) return;
    auto found = regions.lower_bound(address);
    if (found == regions.end() || address + bytes > found->first + found->second.bytes) {
        stopKernel("out of bounds: an access outside every allocation");
    }
    Region& region = found->second;
    region.words.resize((region.bytes + WORD - 1) / WORD);
    short thread = threadIndex().x;
    for (size_t at = address - found->first, end = at + bytes; at < end; at += WORD) {
        Word& word = region.words[at / WORD];
        if (isUnordered(word.write, thread) || (writes && isUnordered(word.read, thread))) stopKernel("a data race");
        if (writes) {
            word.write = {now, thread};
        } else if (word.read.time < launchStart || word.read.time >= blockStart) {
            word.read = {now, isUnordered(word.read, thread) ? SEVERAL : thread};
        }
    }
}
}  // namespace

// New memory holds NaN and -1, so that a number that is read before it is written spoils the result.
void watch(const char* start, size_t bytes) {
    memset(const_cast<char*>(start), 0xFF, bytes);
    regions[start] = {bytes, {}};
}

void unwatch(const char* start) { regions.erase(start); }

bool isWatched(const char* start, size_t bytes) {
    auto found = regions.lower_bound(start);
    return found != regions.end() && start + bytes <= found->first + found->second.bytes;
}

void noteLaunch() { launchStart = ++now; }
void noteBarrier() { now++; }

void noteBlock() {
    blockStart = ++now;
    watch(__start_on_chip, __stop_on_chip - __start_on_chip);
}

void checkIndex(int index, long long length) {
    if (index < 0 || index >= length) stopKernel("out of bounds: item " + std::to_string(index) + " of " + std::to_string(length));
}

#define HOOKS(bytes)                                                                \
    extern "C" void __tsan_read##bytes(char* at) { access(at, bytes, false); } \
    extern "C" void __tsan_write##bytes(char* at) { access(at, bytes, true); }
HOOKS(1) HOOKS(4) HOOKS(8) HOOKS(16)
extern "C" void __tsan_read_range(char* at, size_t bytes) { access(at, bytes, false); }
extern "C" void __tsan_write_range(char* at, size_t bytes) { access(at, bytes, true); }
extern "C" void __tsan_init() {}
