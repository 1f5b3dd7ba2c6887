#include <cmath>

#include "api/dataset_handle.h"
#include "api/guard.h"

using namespace kindling;

KindlingStatus kindling_dataset_create(const KindlingDatasetDescription* description,
                                       KindlingDataset** dataset) {
  return guard([&] {
    KindlingDataset*& result = dereference(dataset, "result");
    result =
        new KindlingDataset{std::make_shared<Dataset>(dereference(description, "description"))};
  });
}

void kindling_dataset_free(KindlingDataset* dataset) { delete dataset; }

KindlingStatus kindling_batch_row(const KindlingBatch* batch, int64_t first_row, int64_t row,
                                  int32_t* columns, float* values, int32_t* count) {
  return guard([&] {
    const KindlingBatch& view = dereference(batch, "batch");
    const Batch rows(view, view.column_count, first_row);
    require(row >= 0 && row < rows.rows(), "The batch has no row ", row, ".");
    require(columns != nullptr && values != nullptr, "The output is null.");
    int32_t& written = dereference(count, "count") = 0;
    const auto write = [&](int32_t column, float value) {
      columns[written] = column;
      values[written++] = value;
    };
    if (rows.is_sparse()) return rows.for_each_entry(row, write);
    const float* cells = rows.read_rows(row, row + 1, values);
    for (int32_t column = 0; column < rows.columns(); ++column) {
      if (!std::isnan(cells[column])) write(column, cells[column]);
    }
  });
}
