// Besides GoogleTest's flags, it takes --small and --no-pool, which are for memory checkers.
#include <gmock/gmock.h>

#include <iostream>
#include <string_view>

#include "support/gpu_test.h"

int main(int count, char** arguments) {
  ::testing::InitGoogleMock(&count, arguments);
  for (const std::string_view flag : kindling::Span<char*>(arguments + 1, count - 1)) {
    if (flag == "--small") {
      kindling::cuda::small_cases_only = true;
    } else if (flag == "--no-pool") {
      kindling::cuda::Pool::enabled = false;
    } else {
      std::cerr << "There is no flag " << flag << ".\n";
      return 1;
    }
  }
  return RUN_ALL_TESTS();
}
