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
