// The native kernels with no Node around them, to run under an emulator or a sanitizer. remote-addon.cjs sends
// each call on standard input: a Request, the arena and the operands. The status and all those arrays go back.

#include <cstdio>
#include <cstdlib>
#include <vector>

#include "../../native/dispatch.h"
#include "../../native/worker-pool.h"

namespace {

struct Request {
  uint64_t arena_bytes, job, first, end, isa, threads, bytes[feastol::kOperands];
};

bool Read(void* to, size_t bytes) { return bytes == 0 || std::fread(to, bytes, 1, stdin) == 1; }

}  // namespace

int main(int argument_count, char**) {
  const std::vector<feastol::InstructionSet> sets = feastol::SupportedInstructionSets();
  if (argument_count > 1) {
    for (const feastol::InstructionSet& set : sets) {
      if (set.fault()) return 1;
      std::printf("%s\n", set.name);
    }
    return 0;
  }

  feastol::WorkerPool pool;
  std::vector<uint8_t> arena;
  std::vector<uint8_t> vectors[feastol::kOperands];
  for (Request request; Read(&request, sizeof request);) {
    arena.resize(request.arena_bytes);
    if (!Read(arena.data(), arena.size())) return 1;
    feastol::Span operands[feastol::kOperands];
    for (int operand = 0; operand < feastol::kOperands; operand++) {
      std::vector<uint8_t>& vector = vectors[operand];
      vector.resize(request.bytes[operand]);
      if (!Read(vector.data(), vector.size())) return 1;
      operands[operand] = {vector.empty() ? nullptr : vector.data(), vector.size() / feastol::ElementBytes(operand)};
    }
    feastol::Job job;
    if (feastol::OpenJob(arena.data(), arena.size(), request.job, operands, request.first, request.end, request.threads,
                         &job))
      return 1;
    const int status = pool.Run(sets.at(request.isa).KernelFor(job), job, static_cast<int>(request.first), job.end_step,
                                static_cast<int>(request.threads));
    std::fwrite(&status, sizeof status, 1, stdout);
    std::fwrite(arena.data(), arena.size(), 1, stdout);
    for (const std::vector<uint8_t>& vector : vectors) std::fwrite(vector.data(), 1, vector.size(), stdout);
    std::fflush(stdout);
  }
}
