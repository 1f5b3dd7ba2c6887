#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>

#include "common/error.h"
#include "predict/model.h"
#include "predict/predictor.h"

namespace kindling {

inline KindlingTree view_tree(const std::vector<Tree>& trees, int64_t index) {
  require(index >= 0 && index < size_of(trees), "There is no tree ", index, ".");
  return trees[index].view();
}

}  // namespace kindling

struct KindlingModel {
  KindlingModel(kindling::Model checked, kindling::InstructionSet set);

  // Each is compiled by the first call that asks for it. After that, the CPU's takes no lock.
  const kindling::Predictor& predictor(KindlingDevice device) const;

  kindling::Model model;

 private:
  // The predictors refer to the model.
  kindling::InstructionSet set_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const kindling::Predictor> cpu_predictor_;
  mutable std::atomic<bool> has_cpu_predictor_{false};
  mutable std::map<int32_t, std::unique_ptr<const kindling::Predictor>> gpu_predictors_;
};
