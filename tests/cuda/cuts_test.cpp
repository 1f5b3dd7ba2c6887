#include "common/thread_pool.h"
#include "cuda/data/device_columns.h"
#include "data/host_sorter.h"
#include "support/gpu_test.h"
#include "support/training.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

class SorterOfRoom final : public ColumnSorter {
 public:
  SorterOfRoom(DeviceColumns& columns, int64_t room) : columns_(columns), room_(room) {}

  int64_t plan(Span<const int64_t>, Span<const uint8_t>) override { return room_; }
  const SortedColumns& sort(int32_t first_feature, Span<const int64_t> counts,
                            double weight_scale) override {
    columns_.sort(first_feature, counts, weight_scale);
    return columns_;
  }

 private:
  DeviceColumns& columns_;
  int64_t room_;
};

std::string bytes_of_cuts(const CutsAndSummary& found) {
  std::string bytes;
  const auto append = [&](const auto& array) {
    bytes.append(reinterpret_cast<const char*>(array.data()), array.size() * sizeof array[0]);
  };
  append(found.cuts->first_slots());
  append(found.cuts->values_by_slot());
  for (const KindlingColumnSummary& column : found.summary->features.columns) {
    append(std::vector<int64_t>{column.count, column.commonest_count});
    append(std::vector<float>{column.minimum, column.lower_quartile, column.median,
                              column.upper_quartile, column.maximum});
  }
  for (const KindlingCodeCount& code : found.summary->features.commonest) {
    append(std::vector<int64_t>{code.code, code.count});
  }
  return bytes;
}

class DeviceCuts : public GpuTest {
 protected:
  // The form, the keeping and the size of the groups follow `random`.
  CutsAndSummary find_on_device(const Input& input, const CutRequest& request, RandomKey random,
                                const Context& context) {
    StreamPair chunk_streams(stream().device());
    const int64_t rows = input.targets().rows;
    RowFeed feed(input.source(), random.below(0, 2) == 0,
                 {stream(), chunk_streams, context.executor, 100 + rows});
    if (random.below(1, 2) == 0) feed.keep();
    DeviceColumns columns(feed, input.targets(), stream());
    SorterOfRoom sorter(columns, random.below(2, 2) == 0 ? 3 * rows : INT32_MAX);
    return find_cuts(input.source(), input.targets(),
                     {request.categorical, request.max_bin, sorter}, context);
  }
};

TEST_F(DeviceCuts, AndTheSummaryEqualTheHosts) {
  run_alone([&](const Context& context) {
    const DeviceScope scope(stream().device());
    for_each_size_and_schedule([&](int64_t size, RandomKey random) {
      Table table = Table::mixed(size + 1, 8, random.bits(3));
      for (int64_t row = 0; row <= size; ++row) table.at(row, 6) = NAN;
      table.as_sparse = random.below(4, 2) == 0;
      table.batch_rows = 1 + size / 3;
      for (const bool weighted : {false, true}) {
        for (int64_t row = 0; weighted && row <= size; ++row) {
          table.weights.push_back(static_cast<float>((row + 1) % 5) * random.uniform(10 + row) +
                                  (row == 0));
        }
        const Input input = table.input();
        HostSorter host(input.source(), input.targets(), false, context);
        const CutRequest request{table.categorical, random.below(5, 2) == 0 ? 256 : 16, host};
        EXPECT_TRUE(bytes_of_cuts(find_on_device(input, request, random.with(weighted), context)) ==
                    bytes_of_cuts(find_cuts(input.source(), input.targets(), request, context)))
            << "weighted " << weighted;
      }
    });
  });
}

TEST_F(DeviceCuts, RefuseRowsThatChangeBetweenPasses) {
  ThreadPool pool(1);
  StreamPair chunk_streams(stream().device());
  const Table table = Table::mixed(100, 1, 1);
  const Input input = table.input();
  const RowFeed feed(input.source(), false, {stream(), chunk_streams, pool});
  DeviceColumns columns(feed, input.targets(), stream());
  for (const int64_t count : {99, 101}) {
    EXPECT_NE(error_of([&] {
                columns.sort(0, {&count, 1}, 1);
              }).find("changed between two passes"),
              std::string::npos);
  }
}

}  // namespace
}  // namespace kindling::cuda
