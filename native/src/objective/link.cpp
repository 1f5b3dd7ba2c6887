#include "objective/link.h"

#include <cfloat>

#include "common/error.h"
#include "math/special.h"

namespace kindling {
namespace {

constexpr float least_probability = 1e-6F;

float clamp_probability(float probability) {
  return math::clamp(probability, least_probability, 1 - least_probability);
}

template <typename Function>
void transform(Span<float> values, InstructionSet set, Function function) {
  run_vectorised(set, [=] {
    for (float& value : values) value = function(value);
  });
}

float to_margin(Link link, float score, const char* user) {
  const auto expect = [&](bool condition, const char* domain) {
    require(condition, "base_score is ", score, ", but ", user, " needs ", domain, ".");
  };
  expect(math::is_finite(score), "a finite one");
  switch (link) {
    case Link::logit:
      expect(score >= 0 && score <= 1, "a probability from 0 to 1");
      return -math::log(1 / clamp_probability(score) - 1);
    case Link::log:
      expect(score > 0, "one above 0");
      return math::log(score);
    case Link::log_of_count:
      expect(score >= 0, "one of 0 or more");
      return math::log(math::max(score, FLT_MIN));
    default:
      return score;
  }
}

}  // namespace

void apply_inverse(Link link, Span<float> margins, InstructionSet set) {
  switch (link) {
    case Link::identity:
      return;
    case Link::logit:
      return transform(margins, set, [](float margin) { return math::sigmoid(margin); });
    case Link::log:
    case Link::log_of_count:
      return transform(margins, set, [](float margin) { return math::exp(margin); });
    case Link::step:
      return transform(margins, set, [](float margin) { return margin > 0 ? 1.0F : 0.0F; });
  }
}

std::vector<float> apply_link(Link link, Span<const float> base_scores, const char* user) {
  std::vector<float> margins;
  for (const float score : base_scores) margins.push_back(to_margin(link, score, user));
  return margins;
}

std::vector<float> to_base_scores(Link link, std::vector<float> estimates) {
  for (float& score : estimates) {
    // An estimate is NaN if no row has any weight.
    score = std::isnan(score) ? 0 : math::clamp(score, -FLT_MAX, FLT_MAX);
    if (link == Link::logit) score = clamp_probability(score);
    if ((link == Link::log || link == Link::log_of_count) && score == 0) score = least_probability;
  }
  return estimates;
}

}  // namespace kindling
