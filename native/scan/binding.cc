// The scanner's Node binding. JavaScript owns every array, and a task that is on offer keeps its own alive.

#include "binding.h"

#include <memory>

#include "../dispatch.h"
#include "task-pool.h"

namespace feastol::scan {
namespace {

constexpr uint32_t kMostPlaces = 4096, kMostHelpers = 256;

// The alignment that each operand's elements need.
size_t AlignmentOf(int operand) { return operand == kText || operand == kNames || operand == kOthers ? 1 : 4; }

Array ArrayOf(Napi::Value value, size_t alignment) {
  if (value.IsUndefined()) return {};
  napi_typedarray_type type;
  size_t length;
  void* data;
  const bool is_array =
      napi_get_typedarray_info(value.Env(), value, &type, &length, &data, nullptr, nullptr) == napi_ok;
  const size_t size = !is_array                    ? 0
                      : type == napi_uint8_array   ? 1
                      : type == napi_int32_array   ? 4
                      : type == napi_float64_array ? 8
                                                   : 0;
  if (size < alignment) {
    throw Napi::TypeError::New(value.Env(),
                               "an operand must be a Uint8Array, Int32Array or Float64Array that suits it");
  }
  return {data, length * size};
}

Task TaskOf(Napi::Value fields, Napi::Value operands) {
  const Array own = ArrayOf(fields, 4);
  if (own.bytes < sizeof(Fields) || reinterpret_cast<uintptr_t>(own.data) % alignof(Fields) || !operands.IsArray()) {
    throw Napi::TypeError::New(fields.Env(), "a task must be its fields and an array of its operands");
  }
  Task task;
  task.fields = static_cast<Fields*>(own.data);
  const auto list = operands.As<Napi::Array>();
  for (uint32_t k = 0, count = list.Length(); k < kOperands && k < count; k++) {
    task.operands[k] = ArrayOf(list.Get(k), k >= kTargets ? 1 : AlignmentOf(static_cast<int>(k)));
  }
  return task;
}

uint32_t WholeBelow(Napi::Value value, size_t limit) {
  const uint32_t number = value.As<Napi::Number>().Uint32Value();
  if (number >= limit) throw Napi::RangeError::New(value.Env(), "a number that the scanner was given is out of range");
  return number;
}

class Scanner : public Napi::ObjectWrap<Scanner> {
 public:
  explicit Scanner(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const std::vector<InstructionSet> sets = SupportedInstructionSets();
    kernel_ = sets[WholeBelow(info[0], sets.size())].scanner;
    pool_ = std::make_unique<TaskPool>(kernel_);
  }

  static Napi::Function Class(Napi::Env env) {
    return DefineClass(env, "Scanner",
                       {InstanceMethod<&Scanner::Run>("run"), InstanceMethod<&Scanner::Offer>("offer"),
                        InstanceMethod<&Scanner::Settle>("settle"), InstanceMethod<&Scanner::Start>("start"),
                        InstanceMethod<&Scanner::Stop>("stop"), InstanceMethod<&Scanner::Reads>("canRead"),
                        InstanceMethod<&Scanner::TouchAhead>("touchAhead")});
  }

 private:
  struct Kept {
    Napi::Reference<Napi::Value> fields, operands;
  };

  void Run(const Napi::CallbackInfo& info) { RunTask(kernel_, TaskOf(info[0], info[1])); }

  void Offer(const Napi::CallbackInfo& info) {
    const uint32_t place = WholeBelow(info[0], kMostPlaces);
    const Task task = TaskOf(info[1], info[2]);
    pool_->Settle(place, false);
    if (place >= kept_.size()) kept_.resize(place + 1);
    kept_[place] = {Napi::Persistent(info[1]), Napi::Persistent(info[2])};
    pool_->Offer(place, task);
  }

  Napi::Value Settle(const Napi::CallbackInfo& info) {
    const uint32_t place = WholeBelow(info[0], kMostPlaces);
    const bool is_done = pool_->Settle(place, info[1].ToBoolean());
    if (place < kept_.size()) kept_[place] = {};
    return Napi::Boolean::New(info.Env(), is_done);
  }

  void TouchAhead(const Napi::CallbackInfo& info) { pool_->TouchAhead(ArrayOf(info[0], 1)); }
  void Start(const Napi::CallbackInfo& info) { pool_->Start(static_cast<int>(WholeBelow(info[0], kMostHelpers))); }
  void Stop(const Napi::CallbackInfo&) { pool_->Stop(); }

  Napi::Value Reads(const Napi::CallbackInfo& info) {
    const auto number = [&](size_t k) { return info[k].As<Napi::Number>(); };
    return Napi::Boolean::New(info.Env(), CanRead(number(0), number(1), number(2)));
  }

  Kernel kernel_;
  std::deque<Kept> kept_;
  // The pool is declared last, so that its threads end before the arrays are let go.
  std::unique_ptr<TaskPool> pool_;
};

}  // namespace

Napi::Function ScannerClass(Napi::Env env) { return Scanner::Class(env); }

}  // namespace feastol::scan
