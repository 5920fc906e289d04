// The native kernels with no Node around them, to run under an emulator or a sanitizer. remote-addon.cjs sends
// each call on standard input: a Request, the arena and the point. The status and the arena go back.

#include <cstdio>
#include <cstdlib>
#include <vector>

#include "../../native/dispatch.h"
#include "../../native/pool.h"

namespace {

struct Request {
  uint64_t arena_bytes, point_length, job, first, end, isa, threads;
};

bool Read(void* to, size_t bytes) { return bytes == 0 || std::fread(to, bytes, 1, stdin) == 1; }

}  // namespace

int main(int argument_count, char**) {
  const std::vector<feastol::InstructionSet> sets = feastol::SupportedInstructionSets();
  if (argument_count > 1) {
    for (const feastol::InstructionSet& set : sets) std::printf("%s\n", set.name);
    return 0;
  }

  feastol::Pool pool;
  std::vector<uint8_t> arena;
  std::vector<double> point;
  for (Request request; Read(&request, sizeof request);) {
    arena.resize(request.arena_bytes);
    point.resize(request.point_length);
    if (!Read(arena.data(), arena.size()) || !Read(point.data(), point.size() * sizeof(double))) return 1;
    feastol::Job job;
    const double* given = point.empty() ? nullptr : point.data();
    if (feastol::OpenJob(arena.data(), arena.size(), request.job, given, point.size(), request.first, request.end,
                         &job))
      return 1;
    const int status = pool.Run(sets.at(request.isa).kernel, job, static_cast<int>(request.first),
                                static_cast<int>(request.end), static_cast<int>(request.threads));
    std::fwrite(&status, sizeof status, 1, stdout);
    std::fwrite(arena.data(), arena.size(), 1, stdout);
    std::fflush(stdout);
  }
}
