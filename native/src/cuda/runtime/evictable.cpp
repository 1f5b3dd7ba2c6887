#include "cuda/runtime/evictable.h"

#include <algorithm>
#include <mutex>
#include <vector>

namespace kindling::cuda {
namespace {

struct Registry {
  std::mutex mutex;
  std::vector<Evictable*> holders;
};

// It is never destroyed, since a finalizer may free a data set while the process ends.
Registry& registry() {
  static auto* instance = new Registry;
  return *instance;
}

using RegistryLock = std::lock_guard<std::mutex>;

}  // namespace

Evictable::Evictable(int32_t device) : device_(device) {
  const RegistryLock lock(registry().mutex);
  registry().holders.push_back(this);
}

Evictable::~Evictable() {
  const RegistryLock lock(registry().mutex);
  std::vector<Evictable*>& holders = registry().holders;
  holders.erase(std::find(holders.begin(), holders.end(), this));
}

std::shared_ptr<const void> Evictable::get() const {
  const RegistryLock lock(registry().mutex);
  return contents_;
}

// To free waits for the device, so here and below the old contents outlive the lock.
void Evictable::set(std::shared_ptr<const void> contents, int64_t bytes) {
  const RegistryLock lock(registry().mutex);
  contents_.swap(contents);
  bytes_ = bytes;
}

int64_t Evictable::idle_bytes(int32_t device) {
  const RegistryLock lock(registry().mutex);
  int64_t bytes = 0;
  for (const Evictable* holder : registry().holders) {
    if (holder->is_idle_on(device)) bytes += holder->bytes_;
  }
  return bytes;
}

bool Evictable::evict_one(int32_t device) {
  std::shared_ptr<const void> evicted;
  const RegistryLock lock(registry().mutex);
  for (Evictable* holder : registry().holders) {
    if (!holder->is_idle_on(device)) continue;
    evicted.swap(holder->contents_);
    return true;
  }
  return false;
}

}  // namespace kindling::cuda
