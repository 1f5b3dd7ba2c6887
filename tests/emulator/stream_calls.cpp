#include "machine.h"

using namespace emulator;

namespace {

cudaError_t report(const std::string& fault) {
  return fault.empty() ? cudaSuccess : refuse(cudaErrorLaunchFailure, fault);
}

cudaError_t check_event(const Machine& machine, cudaEvent_t event) {
  return machine.events.count(event) != 0
             ? cudaSuccess
             : refuse(cudaErrorInvalidResourceHandle, "the event does not exist");
}

std::string reach(Machine& machine, const CUevent_st& event) {
  return event.stream ? machine.advance(*event.stream, event.position) : "";
}

}  // namespace

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned) {
  const LockedMachine machine;
  const auto created = std::make_shared<CUstream_st>();
  created->device = current_device;
  *stream = created.get();
  machine->streams[*stream] = created;
  ++machine->counts.live_resources;
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  machine->finish(*stream);
  machine->streams.erase(stream);
  --machine->counts.live_resources;
  return cudaSuccess;
}

cudaError_t cudaStreamQuery(cudaStream_t stream) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  const bool had_work = !stream->pending.empty();
  for (auto& gates = stream->gates; !gates.empty(); gates.erase(gates.begin())) {
    const auto& [position, is_open] = *gates.begin();
    if (!machine->advance(*stream, position).empty()) break;
    if (stream->finished == position && !is_open()) return cudaErrorNotReady;
  }
  if (had_work) ++machine->counts.drains;
  return report(machine->finish(*stream));
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  ++machine->counts.synchronizations;
  if (!stream->pending.empty()) ++machine->counts.drains;
  return report(machine->finish(*stream));
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  if (const cudaError_t error = check_event(*machine, event)) return error;
  stream->pending.emplace_back(
      [&state = *machine, recorded = *event] { return reach(state, recorded); });
  return cudaSuccess;
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned) {
  const LockedMachine machine;
  auto created = std::make_unique<CUevent_st>();
  *event = created.get();
  machine->events[*event] = std::move(created);
  ++machine->counts.live_resources;
  return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  const LockedMachine machine;
  if (const cudaError_t error = check_event(*machine, event)) return error;
  machine->events.erase(event);
  --machine->counts.live_resources;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  const LockedMachine machine;
  if (const cudaError_t error = check_stream(*machine, stream)) return error;
  if (const cudaError_t error = check_event(*machine, event)) return error;
  *event = {stream->shared_from_this(), stream->finished + stream->pending.size()};
  return cudaSuccess;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  const LockedMachine machine;
  if (const cudaError_t error = check_event(*machine, event)) return error;
  ++machine->counts.synchronizations;
  return report(reach(*machine, *event));
}
