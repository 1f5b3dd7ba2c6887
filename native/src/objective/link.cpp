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

template <Transform Kind>
void transform_each(Span<float> margins, InstructionSet set) {
  run_vectorised(set, [=] {
    for (float& margin : margins) margin = transform_margin(Kind, margin);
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

Transform inverse_of(Link link) {
  switch (link) {
    case Link::logit:
      return Transform::sigmoid;
    case Link::log:
    case Link::log_of_count:
      return Transform::exponential;
    case Link::step:
      return Transform::step;
    default:
      return Transform::identity;
  }
}

void transform_rows(Transform transform, float* margins, int64_t rows, int32_t outputs,
                    InstructionSet set) {
  const Span<float> all(margins, rows * outputs);
  const auto row_at = [=](int64_t row) { return RowNumbers{margins + row * outputs, 1, outputs}; };
  switch (transform) {
    case Transform::identity:
      return;
    case Transform::sigmoid:
      return transform_each<Transform::sigmoid>(all, set);
    case Transform::exponential:
      return transform_each<Transform::exponential>(all, set);
    case Transform::step:
      return transform_each<Transform::step>(all, set);
    case Transform::probabilities:
      // The exponentials of all rows are taken in one loop, which vectorises however few the
      // classes.
      for (int64_t row = 0; row < rows; ++row) subtract_largest(row_at(row));
      transform_each<Transform::exponential>(all, set);
      for (int64_t row = 0; row < rows; ++row) divide_by_total(row_at(row));
      return;
    default:
      for (int64_t row = 0; row < rows; ++row) {
        transform_row(transform, row_at(row));
        if (transform == Transform::likeliest_class) margins[row] = row_at(row)[0];
      }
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
