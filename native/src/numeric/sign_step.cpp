#include "numeric/sign_step.h"

namespace kindling::numeric {
namespace {

// Takes as much of the step as changes no sign, and leaves the rest of it. Gives the value that
// stopped it, or -1.
int64_t advance(std::vector<double>& values, std::vector<double>& step) {
  double share = 1;
  int64_t blocking = -1;
  for (int64_t index = 0; index < size_of(values); ++index) {
    if (values[index] * step[index] < 0 && -values[index] / step[index] < share) {
      share = -values[index] / step[index];
      blocking = index;
    }
  }
  add_multiple(values.data(), share, step.data(), size_of(values));
  for (double& rest : step) rest *= 1 - share;
  if (blocking >= 0) values[blocking] = 0;
  return blocking;
}

}  // namespace

// Column i of the inverse is the move that changes only the slope of i. Less its parts along the
// earlier ones, it also leaves their values at zero. So a stop costs n², and not a new factor's n³.
bool step_within_signs(const Cholesky& factor, const std::vector<double>& slopes,
                       std::vector<double>& values) {
  const int64_t size = size_of(values);
  std::vector<double> step = factor.solve(slopes);
  std::vector<int64_t> stopped;
  Matrix moves(0, size);  // each is one at its own value
  for (int64_t index = advance(values, step); index >= 0; index = advance(values, step)) {
    std::vector<double> unit(size);
    unit[index] = 1;
    std::vector<double> move = factor.solve(unit);
    for (int64_t earlier = 0; earlier < moves.rows(); ++earlier) {
      add_multiple(move.data(), -move[stopped[earlier]], moves[earlier], size);
    }
    if (!(move[index] > 0)) return true;  // only by rounding
    divide(move.data(), size, move[index]);
    add_multiple(step.data(), -step[index], move.data(), size);
    stopped.push_back(index);
    moves.append_row(move.data());
  }
  return !stopped.empty();
}

}  // namespace kindling::numeric
