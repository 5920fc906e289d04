// The Node binding. The addon owns no model: every call names an arena, an ArrayBuffer that JavaScript keeps. The Addon
// type in src/backends/runtime/native.ts describes these functions.

#include <napi.h>

#include <map>
#include <memory>
#include <string>

#include "dispatch.h"
#include "inflate/binding.h"
#include "pages.h"
#include "scan/binding.h"
#include "worker-pool.h"

namespace feastol {
namespace {

struct Bytes {
  uint8_t* data;
  size_t size;
};

// The three readers of arguments below call Node's C interface, which checks a type and reads the value in one step.
// The C++ wrapper's few extra calls would take longer than a small model's whole check.
Bytes ArenaOf(Napi::Value value) {
  void* data;
  size_t size;
  if (napi_get_arraybuffer_info(value.Env(), value, &data, &size) != napi_ok || !data) {
    throw Napi::TypeError::New(value.Env(), "the arena must be an ArrayBuffer that is not empty or detached");
  }
  return {static_cast<uint8_t*>(data), size};
}

Span OperandOf(Napi::Value value, int operand) {
  const size_t bytes = ElementBytes(operand);
  const napi_typedarray_type wanted = bytes == 8   ? napi_float64_array
                                      : bytes == 4 ? napi_int32_array
                                                   : napi_uint8_array;
  napi_typedarray_type type;
  size_t length;
  void* data;
  if (napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr) != napi_ok ||
      type != wanted) {
    throw Napi::TypeError::New(value.Env(),
                               "an operand must be the Float64Array, Int32Array or Uint8Array of its place");
  }
  return {data, length};
}

uint64_t WholeOf(Napi::Value value) {
  int64_t number;
  if (napi_get_value_int64(value.Env(), value, &number) != napi_ok || number < 0) {
    throw Napi::TypeError::New(value.Env(), "a number that is not negative was expected");
  }
  return static_cast<uint64_t>(number);
}

// The arguments of run and runInBackground: (arena, job, first, end, isa, threads, point, others?).
// `others` is an array of the other operands, in the order of the Operand enum, with undefined for none.
struct Call {
  Job job;
  Kernel kernel;
  int first, threads;

  Call(const Napi::CallbackInfo& info, const std::vector<InstructionSet>& sets) {
    const Napi::Env env = info.Env();
    const Bytes arena = ArenaOf(info[0]);
    const uint64_t first_shard = WholeOf(info[2]), end_shard = WholeOf(info[3]);
    const uint64_t isa = WholeOf(info[4]), thread_count = WholeOf(info[5]);
    if (isa >= sets.size() || thread_count < 1 || thread_count > kMostThreads) {
      throw Napi::Error::New(env, "the instruction set or the thread count is out of range");
    }

    Span operands[kOperands] = {OperandOf(info[6], kPoint)};
    if (!info[7].IsUndefined()) {
      if (!info[7].IsArray()) throw Napi::TypeError::New(env, "the other operands must be in an array");
      const auto others = info[7].As<Napi::Array>();
      for (uint32_t operand = 1, count = others.Length(); operand < kOperands && operand <= count; operand++) {
        const Napi::Value value = others.Get(operand - 1);
        if (!value.IsUndefined()) operands[operand] = OperandOf(value, static_cast<int>(operand));
      }
    }
    const char* fault =
        OpenJob(arena.data, arena.size, WholeOf(info[1]), operands, first_shard, end_shard, thread_count, &job);
    if (fault) throw Napi::Error::New(env, std::string("the job's ") + fault + " is out of range");

    kernel = sets[static_cast<size_t>(isa)].KernelFor(job);
    first = static_cast<int>(first_shard);
    threads = static_cast<int>(thread_count);
  }

  int RunOn(WorkerPool& pool) const { return pool.Run(kernel, job, first, job.end_step, threads); }
};

// Runs a call on one of libuv's threads, and keeps its arrays alive meanwhile.
class BackgroundCall : public Napi::AsyncWorker {
 public:
  BackgroundCall(const Napi::CallbackInfo& info, const Call& call, std::shared_ptr<WorkerPool> pool)
      : AsyncWorker(info.Env(), "feastol"),
        call_(call),
        pool_(std::move(pool)),
        result_(info.Env()),
        arena_(Napi::Persistent(info[0])),
        point_(Napi::Persistent(info[6])) {
    if (info[7].IsArray()) others_ = Napi::Persistent(info[7]);
  }

  Napi::Promise Promise() const { return result_.Promise(); }

 private:
  void Execute() override { status_ = call_.RunOn(*pool_); }
  void OnOK() override { result_.Resolve(Napi::Number::New(Env(), status_)); }

  Call call_;
  std::shared_ptr<WorkerPool> pool_;
  Napi::Promise::Deferred result_;
  Napi::Reference<Napi::Value> arena_, point_, others_;
  int status_ = 0;
};

// The addon has one instance for the main thread and one for each Worker. An instance's worker pool ends with it.
class Addon : public Napi::Addon<Addon> {
 public:
  Addon(Napi::Env env, Napi::Object exports) {
    // One failed self-test refuses the whole addon, because the linker may share code between the instruction sets'
    // files.
    for (const InstructionSet& set : sets_) {
      if (const char* fault = set.fault()) {
        throw Napi::Error::New(env, std::string("it fails its self-test: the ") + set.name + " kernels " + fault);
      }
    }
    Napi::Array names = Napi::Array::New(env);
    for (const InstructionSet& set : sets_) names.Set(names.Length(), set.name);
    exports.Set("instructionSets", names);
    exports.Set("run", Napi::Function::New<Run>(env, "run", this));
    exports.Set("runInBackground", Napi::Function::New<RunInBackground>(env, "runInBackground", this));
    exports.Set("preferHugePages", Napi::Function::New<Advise>(env, "preferHugePages"));
    exports.Set("map", Napi::Function::New<Map>(env, "map", this));
    exports.Set("release", Napi::Function::New<Release>(env, "release", this));
    exports.Set("stopThreads", Napi::Function::New<StopThreads>(env, "stopThreads", this));
    exports.Set("newInflater", Napi::Function::New<inflate::NewInflater>(env, "newInflater"));
    exports.Set("Scanner", scan::ScannerClass(env));
    DefineAddon(exports, {});
  }

 private:
  static Addon& Of(const Napi::CallbackInfo& info) { return *static_cast<Addon*>(info.Data()); }

  static Napi::Value Run(const Napi::CallbackInfo& info) {
    napi_value status;
    napi_create_int32(info.Env(), Call(info, Of(info).sets_).RunOn(*Of(info).pool_), &status);
    return {info.Env(), status};
  }

  static Napi::Value RunInBackground(const Napi::CallbackInfo& info) {
    const Call call(info, Of(info).sets_);
    auto* background = new BackgroundCall(info, call, Of(info).pool_);
    background->Queue();
    return background->Promise();
  }

  static Napi::Value Advise(const Napi::CallbackInfo& info) {
    void* data;
    size_t size;
    if (napi_get_dataview_info(info.Env(), info[0], &size, &data, nullptr, nullptr) != napi_ok) {
      throw Napi::TypeError::New(info.Env(), "a DataView was expected");
    }
    PreferHugePages(static_cast<uint8_t*>(data), size);
    return Napi::Number::New(info.Env(), static_cast<double>((0 - reinterpret_cast<uintptr_t>(data)) % kHugePage));
  }

  static Napi::Value Map(const Napi::CallbackInfo& info) {
    const auto bytes = static_cast<size_t>(WholeOf(info[0]));
    auto mapping = std::make_unique<Mapping>(bytes);
    uint8_t* data = mapping->data();
    napi_value buffer;
    // Some embedders, such as Electron, refuse an ArrayBuffer over external memory.
    if (!data || napi_create_external_arraybuffer(info.Env(), data, bytes, nullptr, nullptr, &buffer) != napi_ok) {
      if (info.Env().IsExceptionPending()) info.Env().GetAndClearPendingException();
      return info.Env().Undefined();
    }
    Of(info).mappings_[data] = std::move(mapping);
    return {info.Env(), buffer};
  }

  static void Release(const Napi::CallbackInfo& info) {
    const Bytes arena = ArenaOf(info[0]);
    auto& mappings = Of(info).mappings_;
    if (mappings.count(arena.data) == 0) return ReleasePages(arena.data, arena.size);
    info[0].As<Napi::ArrayBuffer>().Detach();
    mappings.erase(arena.data);
  }

  static void StopThreads(const Napi::CallbackInfo& info) { Of(info).pool_->Stop(); }

  const std::vector<InstructionSet> sets_ = SupportedInstructionSets();
  const std::shared_ptr<WorkerPool> pool_ = std::make_shared<WorkerPool>();
  std::map<uint8_t*, std::unique_ptr<Mapping>> mappings_;
};

}  // namespace

NODE_API_ADDON(Addon)

}  // namespace feastol
